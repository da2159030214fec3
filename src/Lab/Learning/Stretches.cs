namespace FleetTwin.Lab.Learning;

/// <summary>A point as the fit sees it: charge and time count from the start of its stretch.</summary>
/// <param name="Weight">How many independent readings it stands for, at most one.</param>
internal readonly record struct Sample(int Stretch, double ChargeAh, double Hours, double Weight, double Coldness, FieldPoint Point);

/// <param name="Age">From 0 at the start of the fitted data to 1 at its end, by charge passed.</param>
/// <param name="ChargeSinceLastAh">From the start of the stretch before to the start of this one; null across a gap.</param>
internal readonly record struct Stretch(double Age, double? ChargeSinceLastAh, double HoursSinceLast);

/// <summary>The points, cut where counted charge can no longer be trusted: at gaps, and after about a cycle. Each stretch starts from a SoC of its own.</summary>
internal sealed class Stretches
{
    // Bounds the size of the normal equations.
    private const int MaxStretches = 250;

    // About thirty cycles: enough to average over, and few enough that the model is of the cell as the log found it.
    private const double MaxTravelSwings = 60;
    private const double StretchTravelSwings = 1.5;
    private const double MaxStretchS = 86_400;

    // Over a longer time a current sensor's offset would pass for a swing.
    private const double MaxSwingS = 2 * 86_400;

    // A model's error is much the same over this share of the swing, or over this long a rest.
    private const double IndependentSwingShare = 0.005;
    private const double IndependentRestS = 900;
    private const int MinRunPoints = 5;

    private readonly List<Stretch> _stretches = [];
    private readonly List<Sample> _samples = [];

    public Stretches(IReadOnlyList<FieldPoint> points)
    {
        SwingAh = LargestSwing(points);
        var runSizes = points.CountBy(point => point.Run).ToDictionary();
        var used = points.Where(point => runSizes[point.Run] >= MinRunPoints).TakeWhile(point => point.TravelAh <= MaxTravelSwings * SwingAh).ToList();
        FieldPoint start = default, last = default;
        foreach (var point in used)
        {
            var isGap = _stretches.Count == 0 || point.Run != start.Run;
            if (isGap || point.TravelAh - start.TravelAh > StretchTravelSwings * SwingAh || point.TimeS - start.TimeS > MaxStretchS)
            {
                if (_stretches.Count == MaxStretches)
                {
                    break;
                }

                _stretches.Add(new Stretch(point.TravelAh / (MaxTravelSwings * SwingAh), isGap ? null : point.ChargeAh - start.ChargeAh, (point.TimeS - start.TimeS) / 3600));
                start = point;
            }

            var weight = isGap ? 1 : ((point.TravelAh - last.TravelAh) / (IndependentSwingShare * SwingAh)) + ((point.TimeS - last.TimeS) / IndependentRestS);
            _samples.Add(new Sample(_stretches.Count - 1, point.ChargeAh - start.ChargeAh, (point.TimeS - start.TimeS) / 3600, Math.Min(weight, 1), point.Coldness, point));
            last = point;
        }
    }

    /// <summary>The most charge that the log is seen to move one way: a lower bound on the capacity.</summary>
    public double SwingAh { get; }

    public IReadOnlyList<Stretch> All => _stretches;

    public IReadOnlyList<Sample> Samples => _samples;

    /// <summary>About this many samples, each with the weight of those left out before it, and the first and last of every stretch.</summary>
    public Sample[] Thinned(int count)
    {
        var stride = (_samples.Count / count) + 1;
        var thinned = new List<Sample>();
        var weight = 0.0;
        for (var i = 0; i < _samples.Count; i++)
        {
            var sample = _samples[i];
            weight += sample.Weight;
            if (i % stride == 0 || i == _samples.Count - 1 || _samples[i - 1].Stretch != sample.Stretch || _samples[i + 1].Stretch != sample.Stretch)
            {
                thinned.Add(sample with { Weight = Math.Min(weight, 1) });
                weight = 0;
            }
        }

        return [.. thinned];
    }

    private static double LargestSwing(IReadOnlyList<FieldPoint> points)
    {
        double largest = 0, low = 0, high = 0;
        FieldPoint? start = null;
        foreach (var point in points)
        {
            if (start is not { } from || point.Run != from.Run || point.TimeS - from.TimeS > MaxSwingS)
            {
                (start, low, high) = (point, point.ChargeAh, point.ChargeAh);
            }

            (low, high) = (Math.Min(low, point.ChargeAh), Math.Max(high, point.ChargeAh));
            largest = Math.Max(largest, high - low);
        }

        return largest;
    }
}
