using FleetTwin.Contracts.Access;
using FleetTwin.Contracts.Grains;

namespace FleetTwin.Contracts.Models;

/// <summary>The server's models, and which one each fleet uses.</summary>
public sealed class ModelClient
{
    private readonly ShardDirectory shards;
    private readonly AccessGrant grant;

    internal ModelClient(ShardDirectory shards, AccessGrant grant)
    {
        this.shards = shards;
        this.grant = grant;
    }

    public async Task<IReadOnlyList<ModelEntry>> ListAsync() =>
        [.. (await Retry.CallAsync(shards.Catalog.ListModelsAsync)).Where(model => model.Fleet is null || grant.CanRead(model.Fleet))];

    public async Task<ModelEntry> GetAsync(string name) =>
        (await ListAsync()).FirstOrDefault(model => model.Name == name) ?? throw new NotFoundException("There is no such model.");

    /// <summary>The model's <c>.ftmodel</c> file.</summary>
    public async Task<byte[]> DownloadAsync(string name)
    {
        await GetAsync(name);
        return await Retry.CallAsync(() => shards.Catalog.GetModelFileAsync(name));
    }

    /// <summary>Stores a <c>.ftmodel</c> file under a name, for one fleet or for all. Packs that use that name move to it.</summary>
    public async Task<ModelEntry> UploadAsync(string name, byte[] file, string? fleet = null)
    {
        grant.DemandWrite(fleet is null ? null : PackId.CheckName(fleet, "fleet"));
        var entry = await Retry.CallAsync(() => shards.Catalog.PutModelAsync(name, fleet, file));
        await shards.TellAllAsync(shard => shard.RefreshModelsAsync());
        return entry;
    }

    public Task<FleetSettings> GetFleetAsync(string fleet)
    {
        grant.DemandRead(PackId.CheckName(fleet, "fleet"));
        return Retry.CallAsync(() => shards.Catalog.GetFleetAsync(fleet));
    }

    /// <summary>Sets the model of the fleet's packs that name none. Cells keep their history.</summary>
    public async Task SetFleetAsync(string fleet, FleetSettings settings)
    {
        grant.DemandWrite(PackId.CheckName(fleet, "fleet"));
        await Retry.CallAsync(() => shards.Catalog.SetFleetAsync(fleet, settings));
        await shards.TellAllAsync(shard => shard.RefreshModelsAsync());
    }
}
