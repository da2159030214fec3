namespace FleetTwin.Lab.Logs;

/// <summary>Tells a pause in logging, over which the current is unknown, from a logger that is merely slow.</summary>
/// <param name="minGapS">No shorter step is a gap.</param>
internal sealed class GapFinder(double minGapS = 300)
{
    // Cyclers that log on a change of voltage or current leave minutes between rows, but not hours.
    private const double MaxStepS = 3600;
    private const double StepsInGap = 4;

    // Two currents, or two steps, that differ by less than this share are the same.
    private const double SameShare = 0.02;

    // The usual step moves towards each step by at most this factor, which makes it a running median.
    private const double Tracking = 1.1;

    private double _usualStepS;
    private double _lastStepS;
    private double _lastCurrentA;
    private bool _wasGap;

    /// <summary>Takes each row's step in turn.</summary>
    public bool IsGap(double stepS, double currentA)
    {
        var isPace = _usualStepS == 0 || Math.Abs(stepS - _lastStepS) <= SameShare * stepS;
        var ratio = currentA / _lastCurrentA;

        // The rows of a constant-voltage hold draw apart as its current tapers.
        var flowedThroughout = Math.Abs(ratio - 1) <= SameShare || (ratio is > 0 and < 1 && stepS <= StepsInGap * _lastStepS && !_wasGap);
        var isGap = stepS > MaxStepS || (stepS > Math.Max(minGapS, StepsInGap * _usualStepS) && !isPace && !flowedThroughout);
        if (stepS > 0 && !isGap)
        {
            _usualStepS = isPace ? stepS : Math.Clamp(stepS, _usualStepS / Tracking, _usualStepS * Tracking);
        }

        (_lastStepS, _lastCurrentA, _wasGap) = (stepS, currentA, isGap);
        return isGap;
    }
}
