using FleetTwin.Battery;

namespace FleetTwin.Grains.Shards;

/// <summary>The time, and pauses that end when the shard does.</summary>
internal sealed class ShardClock(TimeProvider time, CancellationToken stopping)
{
    public double NowS => UnixTime.ToSeconds(time.GetUtcNow());

    public CancellationToken Stopping => stopping;

    public Task DelayAsync(TimeSpan pause) => Task.Delay(pause, time, stopping);
}
