using FleetTwin.Battery;

namespace FleetTwin.Ingest.Pipeline;

/// <summary>Times of receipt that always rise, so that the second of two quick unstamped frames is not taken for a duplicate.</summary>
internal sealed class ReceiptClock(TimeProvider time)
{
    private readonly Lock _gate = new();
    private long _lastTicks;

    public DateTime Now => time.GetUtcNow().UtcDateTime;

    public double NextS()
    {
        var nowTicks = time.GetUtcNow().UtcTicks;
        lock (_gate)
        {
            _lastTicks = Math.Max(nowTicks, _lastTicks + TimeSpan.TicksPerMicrosecond);
            return UnixTime.ToSeconds(new DateTime(_lastTicks, DateTimeKind.Utc));
        }
    }
}
