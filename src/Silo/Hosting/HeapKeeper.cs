using Microsoft.Extensions.Hosting;

namespace FleetTwin.Silo.Hosting;

/// <summary>
/// Keeps a server's memory level. Journal entries live for minutes and die in the old generation, which the runtime
/// lets grow by about half of the fleet's own size before it looks. This asks for a background collection much sooner.
/// </summary>
internal sealed class HeapKeeper(TimeProvider time) : BackgroundService
{
    // Growth that is worth a collection: a share of what the last one left, and at least this much.
    private const double GrowthShare = 0.03;
    private const long LeastGrowthBytes = 32 << 20;

    // A collection visits every cell, which at a million takes some seconds of one core.
    private static readonly TimeSpan Interval = TimeSpan.FromMinutes(1);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Interval, time);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            // Left alone, the middle generation holds those entries for many minutes, and a background collection does not empty it.
            GC.Collect(1);
            var (background, blocking) = (GC.GetGCMemoryInfo(GCKind.Background), GC.GetGCMemoryInfo(GCKind.FullBlocking));
            var left = OldBytes(background.Index > blocking.Index ? background : blocking);
            if (OldBytes(GC.GetGCMemoryInfo()) - left > Math.Max(LeastGrowthBytes, GrowthShare * left))
            {
                GC.Collect(GC.MaxGeneration, GCCollectionMode.Forced, blocking: false);
            }
        }
    }

    /// <summary>What a collection left in the old generation and among the large objects.</summary>
    private static long OldBytes(GCMemoryInfo collection) =>
        collection.GenerationInfo[GC.MaxGeneration..].ToArray().Sum(part => part.SizeAfterBytes - part.FragmentationAfterBytes);
}
