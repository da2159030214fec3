using System.Diagnostics;
using FleetTwin.Silo.Clustering;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Placement;

namespace FleetTwin.Benchmarks.Fleet;

internal interface IEmptyCell : IGrainWithIntegerKey
{
    ValueTask<int> TouchAsync();
}

internal interface IEmptyPack : IGrainWithIntegerKey
{
    Task CallCellsAsync();
}

[PreferLocalPlacement]
internal sealed class EmptyCell : Grain, IEmptyCell
{
    public ValueTask<int> TouchAsync() => new(1);
}

internal sealed class EmptyPack : Grain, IEmptyPack
{
    private readonly Task<int>[] _calls = new Task<int>[Load.CellsPerPack];
    private IEmptyCell[]? _cells;

    public Task CallCellsAsync()
    {
        _cells ??= [.. Enumerable.Range(0, Load.CellsPerPack).Select(cell => GrainFactory.GetGrain<IEmptyCell>((this.GetPrimaryKeyLong() * Load.CellsPerPack) + cell))];
        for (var i = 0; i < _cells.Length; i++)
        {
            _calls[i] = _cells[i].TouchAsync().AsTask();
        }

        return Task.WhenAll(_calls);
    }
}

/// <summary>The baseline: packs that call 100,000 empty cell grains as fast as they can, with both cores to themselves.</summary>
internal static class BareOrleans
{
    private const int Packs = 1_000;
    private const int AtOnce = 16;

    public static async Task<double> CallsPerSecondAsync()
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddSilo(cluster: null);
        using var host = builder.Build();
        await host.StartAsync();
        var grains = host.Services.GetRequiredService<IGrainFactory>();
        async Task<double> MeasureAsync(TimeSpan length)
        {
            var (clock, rounds) = (Stopwatch.StartNew(), 0);
            for (; clock.Elapsed < length; rounds++)
            {
                await Parallel.ForAsync(0, Packs, new ParallelOptions { MaxDegreeOfParallelism = AtOnce }, async (pack, _) => await grains.GetGrain<IEmptyPack>(pack).CallCellsAsync());
            }

            return rounds * Packs * Load.CellsPerPack / clock.Elapsed.TotalSeconds;
        }

        await MeasureAsync(TimeSpan.FromSeconds(8));
        var rate = await MeasureAsync(TimeSpan.FromSeconds(8));
        await host.StopAsync();
        return rate;
    }
}
