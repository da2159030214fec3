using FleetTwin.Battery.Models;
using FleetTwin.Battery.Models.Circuits;
using FleetTwin.Battery.Twins;
using FleetTwin.Lab.Logs;

namespace FleetTwin.Lab.Learning;

/// <summary>One reading of the median cell, with what the load before it left behind.</summary>
/// <param name="Run">Counts the gaps so far. Charge can be compared only within a run.</param>
/// <param name="TravelAh">Charge passed in either direction since the log began.</param>
/// <param name="Currents">The current itself, and as each RC branch has filtered it.</param>
internal readonly record struct FieldPoint(int Run, double TimeS, double ChargeAh, double TravelAh, BranchCurrents Currents, float Voltage, float TemperatureC)
{
    public double Coldness => float.IsNaN(TemperatureC) ? 0 : TwinCircuit.Coldness(TemperatureC);
}

/// <summary>The current through the series resistance and through the resistor of each RC pair.</summary>
internal readonly record struct BranchCurrents(float Series, float Fast, float Transient, float Slow)
{
    // A decade apart, so that together they follow any relaxation from a second to ten minutes.
    public const double FastS = 2;
    public const double TransientS = 20;
    public const double SlowS = 200;
    public const int Count = 4;

    public float this[int branch] => branch switch { 0 => Series, 1 => Fast, 2 => Transient, _ => Slow };

    public BranchCurrents After(double currentA, double dtS)
    {
        float Follow(float before, double timeConstantS) => (float)(currentA + ((before - currentA) * Math.Exp(-dtS / timeConstantS)));
        return new((float)currentA, Follow(Fast, FastS), Follow(Transient, TransientS), Follow(Slow, SlowS));
    }
}

/// <summary>What the learner keeps of a stream of frames, in bounded memory: thinned readings of its first part, and the extremes of all of it.</summary>
internal sealed class FieldRecord
{
    // About 25 MB, and over a week of unbroken load.
    private const int MaxPoints = 400_000;
    private const double LoadedSpacingS = 2;
    private const double RestingSpacingS = 60;

    // A current below this share of the largest so far is a rest.
    private const double RestShare = 0.005;

    // No pack under load holds every cell to the millivolt for this long: the link is down.
    private const double FrozenS = 300;

    // One sampled current held for longer than this miscounts more charge than a fresh start loses.
    private const double MinGapS = 100;

    private readonly List<FieldPoint> _points = [];
    private readonly GapFinder _gaps = new(MinGapS);
    private readonly SignCheck _sign = new();
    private Frame? _last;
    private FieldPoint _now;
    private double _changedS;

    public IReadOnlyList<FieldPoint> Points => _points;

    public bool IsSignContradicted => _sign.IsContradicted;

    public Peak ChargeA { get; } = new();

    public Peak DischargeA { get; } = new();

    public Peak Voltage { get; } = new();

    /// <summary>A time that steps back starts another log.</summary>
    public void Add(Frame frame)
    {
        if (!double.IsFinite(frame.CurrentA + frame.TimeS))
        {
            return;
        }

        var stepS = frame.TimeS - (_last?.TimeS ?? frame.TimeS);
        var isFrozen = IsFrozen(frame);
        _now = stepS < 0 || _gaps.IsGap(stepS, frame.CurrentA) || isFrozen
            ? _now with { Run = _now.Run + 1, Currents = default(BranchCurrents).After(frame.CurrentA, 0) }
            : _now with
            {
                ChargeAh = _now.ChargeAh + (frame.CurrentA * stepS / Circuit.SecondsPerHour),
                TravelAh = _now.TravelAh + (Math.Abs(frame.CurrentA) * stepS / Circuit.SecondsPerHour),
                Currents = _now.Currents.After(frame.CurrentA, stepS),
            };
        _last = frame;
        ChargeA.Add(frame.CurrentA);
        DischargeA.Add(-frame.CurrentA);

        if (!isFrozen && Readings.Median(frame.Voltages) is var voltage && ChemistryGuess.IsCellVoltage(voltage))
        {
            Voltage.Add(voltage);
            _sign.Add(frame.TimeS, frame.CurrentA, voltage);
            var temperatureC = (float)Readings.Median(frame.Temperatures);
            _now = _now with { TimeS = frame.TimeS, Voltage = (float)voltage, TemperatureC = temperatureC is > -60 and < 100 ? temperatureC : float.NaN };
            KeepIfDue();
        }
    }

    private bool IsFrozen(Frame frame)
    {
        var repeats = _last is not null && frame.Voltages.Length > 1 && frame.CurrentA == _last.CurrentA && !IsRest(frame.CurrentA) && frame.Voltages.AsSpan().SequenceEqual(_last.Voltages);
        _changedS = repeats ? _changedS : frame.TimeS;
        return frame.TimeS - _changedS > FrozenS;
    }

    private bool IsRest(double currentA) => Math.Abs(currentA) <= RestShare * Math.Max(ChargeA.Highest, DischargeA.Highest);

    private void KeepIfDue()
    {
        var spacingS = IsRest(_now.Currents.Series) && IsRest(_now.Currents.Transient) ? RestingSpacingS : LoadedSpacingS;
        if (_points.Count < MaxPoints && (_points is not [.., var kept] || kept.Run != _now.Run || _now.TimeS - kept.TimeS >= spacingS))
        {
            _points.Add(_now);
        }
    }
}

/// <summary>The highest value of a signal, and the highest that two readings in a row reached, which one bad reading cannot raise.</summary>
internal sealed class Peak
{
    private double _last;

    public double Highest { get; private set; }

    public double Confirmed { get; private set; }

    public void Add(double value) => (Highest, Confirmed, _last) = (Math.Max(Highest, value), Math.Max(Confirmed, Math.Min(value, _last)), value);
}
