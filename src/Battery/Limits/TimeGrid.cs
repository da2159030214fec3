namespace FleetTwin.Battery.Limits;

/// <summary>
/// The instants at which a constant load is checked: close together at first, when the voltage moves fast. Power limits and
/// what-ifs share them, so the two agree, and a longer horizon checks every instant that a shorter round one does.
/// </summary>
internal static class TimeGrid
{
    /// <summary>Stands for the moment that a load begins.</summary>
    public const double FirstS = 0.1;

    // The circuit is exact over any interval. This spacing is for the heat, and for the current that holds a power.
    private const double LateSpacingS = 100;

    private static readonly double[] EarlyS = [FirstS, 1, 2, 3, 5, 7, 10, 15, 20, 30, 45, 60, 90, 120, 180, 240, 300];

    /// <summary>The first instant after <paramref name="elapsedS"/>, or the end of the load if that comes sooner.</summary>
    public static double After(double elapsedS, double durationS)
    {
        foreach (var instantS in EarlyS)
        {
            if (instantS > elapsedS)
            {
                return Math.Min(instantS, durationS);
            }
        }

        return Math.Min(elapsedS + LateSpacingS, durationS);
    }

    public static int Count(double durationS)
    {
        var count = 0;
        for (var elapsedS = 0.0; elapsedS < durationS; elapsedS = After(elapsedS, durationS))
        {
            count++;
        }

        return count;
    }
}
