using FleetTwin.Battery.Drift;
using FleetTwin.Battery.Twins;
using FleetTwin.Lab.Simulation;

namespace FleetTwin.Benchmarks.Alerts;

/// <summary>A moment of a simulation, on the three clocks that faults are timed by.</summary>
internal readonly record struct Moment(double ElapsedS, double LoadS, double Cycles);

/// <summary>One simulated pack, watched by the twin and by a plain threshold on each cell's distance from the median.</summary>
internal sealed class PackRun
{
    private readonly Dictionary<SimulatedFault, Moment> _onsets = [];
    private readonly List<(Moment At, Alert Alert)> _warnings = [];

    // Each cell's new records of distance since its fault began, from which any threshold's first crossing can be read.
    private readonly List<(Moment At, double DistanceV)>[] _records;

    public PackRun(PackSpec spec, TwinSettings settings, double durationS)
    {
        Spec = spec;
        _records = [.. Enumerable.Range(0, spec.Cells).Select(_ => new List<(Moment, double)>())];
        var (pack, twin) = (new SimulatedPack(spec), new LocalPack(settings, spec.Cells));
        var frames = new Frame[(int)Math.Ceiling(PackTwin.ReviewIntervalS / spec.StepS)];
        twin.Advance(pack.Next());
        while (pack.ElapsedS < durationS)
        {
            var before = new Moment(pack.ElapsedS, pack.LoadTimeS, pack.Cycles);
            for (var i = 0; i < frames.Length; i++)
            {
                frames[i] = pack.Next();
            }

            var now = new Moment(pack.ElapsedS, pack.LoadTimeS, pack.Cycles);
            foreach (var fault in spec.Faults.Where(fault => fault.AfterS <= now.ElapsedS && !_onsets.ContainsKey(fault)))
            {
                _onsets[fault] = before;
                _records[fault.Cell - 1].Clear();
            }

            _warnings.AddRange(twin.Advance(frames).Where(alert => alert.Severity >= AlertSeverity.Warning && alert.State == AlertState.Open).Select(alert => (now, alert)));
            RecordDistances(frames, now);
        }
    }

    public PackSpec Spec { get; }

    /// <summary>Warnings on the pack, on a healthy cell, or on a faulty one before its fault.</summary>
    public IEnumerable<Alert> FalseWarnings => _warnings
        .Where(warning => !Spec.Faults.Any(fault => IsAbout(fault, warning)))
        .Select(warning => warning.Alert)
        .DistinctBy(alert => alert.Id);

    public IEnumerable<double> LargestDistancesV => _records.Select(records => records[^1].DistanceV);

    public Moment OnsetOf(SimulatedFault fault) => _onsets[fault];

    public IEnumerable<(Moment At, Alert Alert)> WarningsOf(SimulatedFault fault) => _warnings.Where(warning => IsAbout(fault, warning));

    public Moment? CrossingOf(SimulatedFault fault, double thresholdV) =>
        _records[fault.Cell - 1].Where(record => record.DistanceV > thresholdV).Select(record => (Moment?)record.At).FirstOrDefault();

    private static bool IsAbout(SimulatedFault fault, (Moment At, Alert Alert) warning) => warning.Alert.Cell == fault.Cell && warning.At.ElapsedS >= fault.AfterS;

    // The threshold gets means over the same minutes as the twin's reviews, which spares it the noise of single readings.
    private void RecordDistances(Frame[] frames, Moment now)
    {
        var means = new double[Spec.Cells];
        foreach (var frame in frames)
        {
            for (var i = 0; i < means.Length; i++)
            {
                means[i] += (double)frame.Voltages[i] / frames.Length;
            }
        }

        var median = Robust.Median([.. means]);
        for (var i = 0; i < means.Length; i++)
        {
            var distanceV = Math.Abs(means[i] - median);
            if (_records[i].Count == 0 || distanceV > _records[i][^1].DistanceV)
            {
                _records[i].Add((now, distanceV));
            }
        }
    }
}
