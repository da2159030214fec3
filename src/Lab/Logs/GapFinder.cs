namespace FleetTwin.Lab.Logs;

/// <summary>Tells a pause in logging, over which the current is unknown, from a logger that is merely slow.</summary>
internal sealed class GapFinder
{
    // Cyclers that log on a change of voltage leave minutes between rows of a steady step.
    private const double MinGapS = 300;
    private const double StepsInGap = 10;

    // A current that is the same on both sides, to this share, most likely flowed throughout; but not for hours.
    private const double SteadyShare = 0.02;
    private const double MaxSteadyS = 3600;

    // How much of the usual step is kept at each row, so that a burst of fast rows does not erase it.
    private const double Memory = 0.98;

    private double _usualStepS;
    private double _lastStepS;
    private double _lastCurrentA;

    /// <summary>Takes each row's step in turn.</summary>
    public bool IsGap(double stepS, double currentA)
    {
        var isSteady = stepS <= MaxSteadyS && currentA != 0 && Math.Abs(currentA - _lastCurrentA) <= SteadyShare * Math.Abs(currentA);
        var isGap = _usualStepS > 0 ? stepS > Math.Max(MinGapS, StepsInGap * _usualStepS) && !isSteady : stepS > MaxSteadyS;

        // Two like steps in a row are the logger's new pace.
        var isNewPace = stepS <= MaxSteadyS && Math.Abs(stepS - _lastStepS) <= SteadyShare * stepS;
        _usualStepS = isNewPace || (_usualStepS == 0 && !isGap) ? Math.Max(stepS, _usualStepS * Memory) : _usualStepS;
        (_lastStepS, _lastCurrentA) = (stepS, currentA);
        return isGap && !isNewPace;
    }
}
