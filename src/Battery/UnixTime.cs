namespace FleetTwin.Battery;

/// <summary>Converts between the twin's clock, in Unix seconds, and UTC times.</summary>
internal static class UnixTime
{
    public static readonly double MinS = ToSeconds(DateTime.MinValue.AddDays(1));
    public static readonly double MaxS = ToSeconds(DateTime.MaxValue.AddDays(-1));

    public static double ToSeconds(DateTime utc) => (utc.Ticks - DateTime.UnixEpoch.Ticks) / TimeSpan.TicksPerMicrosecond / 1e6;

    public static double ToSeconds(DateTimeOffset time) => ToSeconds(time.UtcDateTime);

    /// <summary>Rounds to the microsecond, which is what a double holds of a present-day time.</summary>
    public static DateTime ToUtc(double seconds) =>
        DateTime.UnixEpoch.AddTicks((long)Math.Round(Math.Clamp(seconds, MinS, MaxS) * 1e6) * TimeSpan.TicksPerMicrosecond);
}
