using FleetTwin.Battery;

namespace FleetTwin.Ingest.Pipeline;

/// <summary>Times of receipt that always rise, so that the second of two quick unstamped frames is not taken for a duplicate.</summary>
internal sealed class ReceiptClock(TimeProvider time)
{
    private readonly Lock gate = new();
    private long lastTicks;

    public DateTime Now => time.GetUtcNow().UtcDateTime;

    public double NextS()
    {
        var nowTicks = time.GetUtcNow().UtcTicks;
        lock (gate)
        {
            lastTicks = Math.Max(nowTicks, lastTicks + TimeSpan.TicksPerMicrosecond);
            return UnixTime.ToSeconds(new DateTime(lastTicks, DateTimeKind.Utc));
        }
    }
}
