using FleetTwin.Contracts;
using FleetTwin.Contracts.Grains;
using FleetTwin.Contracts.Models;
using FleetTwin.Grains;
using FleetTwin.Grains.History;
using FleetTwin.Lab.Learning;

namespace FleetTwin.Silo.Api;

/// <param name="Name">What to call the model. The default is FLEET.PACK.</param>
/// <param name="Assign">Whether the pack moves to the new model.</param>
internal sealed record FitBody(string? Name = null, bool Assign = true);

/// <summary>Learns a model from a pack's stored history, one pack at a time.</summary>
internal sealed class PackFitter(ShardDirectory shards, HistoryReader history) : IDisposable
{
    // About two months of a car, and some hundred megabytes while the fit runs.
    private const long MaxSamples = 20_000_000;

    private readonly WorkQueue _fits = new(1);

    public async Task<ModelEntry> FitAsync(FleetClient client, PackId id, FitBody body)
    {
        var pack = client.Pack(id.Fleet, id.Pack);
        client.Grant.DemandWrite(id.Fleet);
        var name = PackId.CheckName(body.Name ?? $"{id.Fleet}.{id.Pack}", "model");
        await pack.GetAsync();
        await Retry.CallAsync(() => shards.Grains.GetGrain<IPackGrain>(pack.Id.ToString()).CatchUpAsync(checkpoint: true));
        var model = await _fits.RunAsync(async () => FieldLearner.Learn(await history.ReadFramesAsync(pack.Id, MaxSamples), name));
        var entry = await client.Models.UploadAsync(name, model.ToBytes(), id.Fleet);
        if (body.Assign)
        {
            // The model is of a whole series position, so cells in parallel are already in it.
            await pack.ConfigureAsync(await pack.GetSettingsAsync() with { Model = name, Parallel = null });
        }

        return entry;
    }

    public void Dispose() => _fits.Dispose();
}
