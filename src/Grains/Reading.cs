namespace FleetTwin.Grains;

/// <summary>Numbers on their way to users.</summary>
internal static class Reading
{
    /// <summary>Null for a missing value. Otherwise the value to the seven digits that a float holds, so that 3.912 does not print as 3.9119999408721924.</summary>
    public static double? Of(double value) => double.IsFinite(value) ? Round(value) : null;

    public static double Round(double value) => Math.Abs(value) < 1e15 ? (double)(decimal)(float)value : value;
}
