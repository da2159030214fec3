using FleetTwin.Battery.Twins;

namespace FleetTwin.Battery.Drift.Typical;

/// <summary>Watches for a voltage that leaves a model which had been following it closely, where neither load nor SoC excuses the model.</summary>
internal struct ShiftWatch
{
    // Several times the error of a model that has been calm, which is within the smaller figure for some windows in a row.
    private const double ShiftV = 0.035;
    private const double CalmV = 0.01;
    private const int CalmWindows = 3;
    private const double CalmOverpotentialShare = 0.1;

    // A step within one window shows in that window's mean and in the next one's.
    private const int StepWindows = 2;

    // The knees of the curve surprise any model, and on a plateau nobody knows how near they are.
    private const double LowestSoc = 0.25;
    private const double HighestSoc = 0.95;
    private const double FlattestSlopeV = 0.3;
    private const double LeastTrust = 0.9;

    // The filters absorb a shift, so it is remembered for about this long.
    private const double MemoryS = 3 * Seconds.Hour;

    // Where the model is rough, a shift must be this many times its mean error, which is learned over about a hundred windows.
    private const double ScatterFactor = 10;
    private const double ScatterGain = 0.01;

    private double _scatterV;
    private int _calmWindows;
    private int _armedWindows;
    private double _overpotentialV;
    private double _shiftV;

    public readonly Symptom Symptom => Symptom.Beyond(AlertKind.Drift, _shiftV, 0, Math.Max(ShiftV, ScatterFactor * _scatterV));

    public void Interrupt() => (_calmWindows, _armedWindows) = (0, 0);

    public void Observe(in ReferenceCell cell, double unexplainedV, double soc, double elapsedS)
    {
        if (cell.Readings == 0)
        {
            return;
        }

        var telling = soc is > LowestSoc and < HighestSoc && cell.SlopeV > FlattestSlopeV && cell.Trust > LeastTrust;
        var sudden = Math.Abs(unexplainedV) > Math.Max(CalmV, Math.Abs(cell.OverpotentialV - _overpotentialV));
        _shiftV = (_shiftV * Math.Exp(-elapsedS / MemoryS)) + (telling && sudden && _armedWindows > 0 ? unexplainedV : 0);
        _calmWindows = Math.Abs(unexplainedV) < CalmV + (CalmOverpotentialShare * Math.Abs(cell.OverpotentialV)) ? Math.Min(_calmWindows + 1, CalmWindows) : 0;
        _armedWindows = _calmWindows == CalmWindows ? StepWindows : Math.Max(_armedWindows - 1, 0);
        _scatterV += telling ? ScatterGain * (Math.Abs(unexplainedV) - _scatterV) : 0;
        _overpotentialV = cell.OverpotentialV;
    }

    public void Transfer(StateCodec codec)
    {
        codec.Field(ref _scatterV);
        codec.Field(ref _calmWindows);
        codec.Field(ref _armedWindows);
        codec.Field(ref _overpotentialV);
        codec.Field(ref _shiftV);
    }
}
