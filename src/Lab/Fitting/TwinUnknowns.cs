using FleetTwin.Battery.Models.Circuits;
using FleetTwin.Lab.Training;

namespace FleetTwin.Lab.Fitting;

/// <summary>
/// Lays <see cref="TwinParameters"/> out as a vector to be fitted. The numbers here are beliefs about lithium-ion cells at large:
/// a typical value, how far cells stray from it, and bounds that none passes.
/// </summary>
internal sealed class TwinUnknowns
{
    // The OCV must rise by this many volts per unit SoC, a tenth of the flattest part of an LFP curve.
    private const double MinOcvSlope = 0.004;
    private const double MonotoneSigmaV = 2e-4;

    // How far a knot strays from the line between its neighbours, in the body of the curve and within its last tenths.
    private const double BodyBendV = 0.004;
    private const double EndBendV = 0.02;

    // This near to empty and full the curve only steepens. Otherwise a fit flattens it there, to soften its misses in a constant-voltage hold.
    private const double SteepensWithin = 0.04;

    // How far the curve may leave the measured voltages before it levels off.
    private const double BelowMeasuredV = 0.3;
    private const double AboveMeasuredV = 0.03;

    // Resistances are fitted by their logarithms, which differ by about this much between neighbouring knots.
    // Under a constant current a resistance and the OCV can cancel each other's wiggles, and only this keeps both smooth.
    private const double BodyResistanceStep = 0.1;
    private const double EndResistanceStep = 0.3;

    // Per unit of fade, aging moves the OCV by about this much, and by this much more from one knot to the next.
    private const double AgingShiftV = 0.3;
    private const double BodyAgingStepV = 0.02;
    private const double EndAgingStepV = 0.15;
    private const double MaxAgedSoh = 0.97;

    private readonly double _agedSoh;
    private readonly int _hysteresisWidth;
    private readonly (int Rise, int Time, int Relief) _core;
    private readonly BranchSlots[] _branches;
    private readonly ModeSlots[] _modes;

    public TwinUnknowns(Unknowns unknowns, CellSketch sketch)
    {
        Ocv = AddOcv(unknowns, sketch);
        if (sketch.Ages)
        {
            AgedOcv = AddOcv(unknowns, sketch);
            _agedSoh = Figures.Round(Math.Min(sketch.Runs.Min(run => run.Start.Soh), MaxAgedSoh));
            TieAgedOcv(unknowns, Ocv, AgedOcv.Value, 1 - _agedSoh);
        }

        var ohm = sketch.ResistanceOhm;
        _branches =
        [
            AddBranch(unknowns, 0.7 * ohm, activationK: 1500, timeS: null),
            AddBranch(unknowns, 0.3 * ohm, activationK: 4000, timeS: (2, 0.2, 10)),
            AddBranch(unknowns, 0.3 * ohm, activationK: 3000, timeS: (20, 6, 100)),
            AddBranch(unknowns, 0.2 * ohm, activationK: 3000, timeS: (300, 60, 1000)),
        ];
        ChargeFactor = unknowns.AddTable(ResistanceSteps, () => unknowns.AddLog(1, sigma: 0.25, 0.05, 20));
        Hysteresis = unknowns.AddTable(ResistanceSteps.Select(_ => 0.003), () => unknowns.Add(0.002, sigma: 0.01, 0, 0.1));
        _hysteresisWidth = unknowns.AddLog(0.1, sigma: 0.5, 0.01, 0.5);

        // The NDC model's own mode is fitted by Cs / Cb in place of its time constant, which keeps the surface capacitor the smaller one.
        _modes =
        [
            AddMode(unknowns, unknowns.AddLog(60, sigma: 1, 1, 2000), unknowns.AddLog(0.5, sigma: 1, 0.02, 1)),
            AddMode(unknowns, unknowns.AddLog(60, sigma: 1, 0.1, 3000), unknowns.AddLog(600, sigma: 1, 2, 2000)),
        ];
        _core = (unknowns.AddLog(0.2, sigma: 1, 1e-4, 10), unknowns.AddLog(100, sigma: 0.7, 10, 1000), unknowns.Add(0.03, sigma: 0.02, 0, 0.2));
        MovingStates = [_hysteresisWidth, _core.Rise, _core.Time, .. _branches.Select(branch => branch.Time).OfType<int>(), .. _modes.SelectMany(mode => new[] { mode.Lag, mode.Time, mode.Activation })];
        MovingOutput = [_core.Relief, .. _branches.SelectMany(branch => new[] { branch.Activation, branch.Saturation })];
        if (sketch.Ages)
        {
            MovingStates.AddRange(_modes.Select(mode => mode.Aging));
            MovingOutput.AddRange(_branches.Select(branch => branch.Aging));
        }
    }

    /// <summary>Close near empty and full, where the curve bends sharply, and reaching past both.</summary>
    public static double[] OcvSoc { get; } =
    [
        -0.15, -0.08, -0.05, -0.03, -0.02, -0.01, 0, 0.005, 0.01, 0.02, 0.03, 0.04, 0.05, 0.065, 0.08,
        .. Enumerable.Range(4, 35).Select(step => step / 40.0),
        0.965, 0.98, 0.987, 0.992, 0.996, 1, 1.005, 1.015, 1.04, 1.1,
    ];

    public static double[] TableSoc { get; } = [-0.04, 0, 0.03, 0.06, 0.1, 0.15, 0.22, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.96, 1];

    /// <summary>The index of each table's first knot.</summary>
    public int Ocv { get; }

    public int? AgedOcv { get; }

    public int ChargeFactor { get; }

    public int Hysteresis { get; }

    /// <summary>The single numbers that change how the state evolves.</summary>
    public List<int> MovingStates { get; }

    /// <summary>The single numbers that change only the voltage of a given state.</summary>
    public List<int> MovingOutput { get; }

    private static IEnumerable<double> ResistanceSteps => TableSoc.Skip(1).Select(soc => IsBody(soc) ? BodyResistanceStep : EndResistanceStep);

    public int Resistance(int branch) => _branches[branch].Resistance;

    /// <param name="rounded">For the card. A search needs every digit.</param>
    public TwinParameters ToParameters(double[] x, bool rounded = false)
    {
        double Plain(double value) => rounded ? Figures.Round(value) : value;
        double Positive(int index) => Plain(Math.Exp(x[index]));
        double[] Table(int first, Func<int, double> read) => [.. Enumerable.Range(first, TableSoc.Length).Select(read)];
        Branch ToBranch(BranchSlots slots) => new(Table(slots.Resistance, Positive), slots.Time is { } time ? Positive(time) : 0)
        {
            ActivationK = Plain(1000 * x[slots.Activation]),
            Aging = Plain(x[slots.Aging]),
            SaturationPerV = Positive(slots.Saturation),
        };
        DiffusionMode ToMode(ModeSlots slots, double timeS) => new(Positive(slots.Lag), Plain(timeS)) { ActivationK = Plain(1000 * x[slots.Activation]), Aging = Plain(x[slots.Aging]) };

        return new TwinParameters
        {
            OcvSoc = OcvSoc,
            OcvV = RisingOcv(x, Ocv, rounded),
            AgedOcv = AgedOcv is { } aged ? new AgedOcv(_agedSoh, RisingOcv(x, aged, rounded)) : null,
            TableSoc = TableSoc,
            HysteresisV = Table(Hysteresis, index => Plain(x[index])),
            HysteresisWidthSoc = Positive(_hysteresisWidth),
            ChargeFactor = Table(ChargeFactor, Positive),
            Series = ToBranch(_branches[0]),
            Fast = ToBranch(_branches[1]),
            Transient = ToBranch(_branches[2]),
            Slow = ToBranch(_branches[3]),
            CoreHeating = new CoreHeating(Positive(_core.Rise), Positive(_core.Time), Plain(x[_core.Relief])),
            Diffusion = ToMode(_modes[0], Math.Exp(x[_modes[0].Lag] + x[_modes[0].Time])),
            SecondDiffusion = ToMode(_modes[1], Math.Exp(x[_modes[1].Time])),
        };
    }

    private static bool IsBody(double soc) => soc is > 0.1 and < 0.95;

    private static void TieAgedOcv(Unknowns unknowns, int fresh, int aged, double fade)
    {
        foreach (var (i, soc) in OcvSoc.Index().Skip(1))
        {
            unknowns.Believe(0, fade * AgingShiftV * (IsBody(soc) ? 1 : EndAgingStepV / BodyAgingStepV), (aged + i, 1), (fresh + i, -1));
            unknowns.Believe(0, fade * (IsBody(soc) ? BodyAgingStepV : EndAgingStepV), (aged + i, 1), (fresh + i, -1), (aged + i - 1, -1), (fresh + i - 1, 1));
        }
    }

    private static int AddOcv(Unknowns unknowns, CellSketch sketch)
    {
        var first = unknowns.Count;
        foreach (var (i, soc) in OcvSoc.Index())
        {
            double min = sketch.LowestVoltage - BelowMeasuredV + (Circuit.OuterOcvSlope * Math.Min(soc, 0)), max = sketch.HighestVoltage + AboveMeasuredV + (Circuit.OuterOcvSlope * Math.Max(soc - 1, 0));
            unknowns.Add(Math.Clamp(sketch.Ocv(soc), min, max), sigma: 1, min, max);
            if (i > 0)
            {
                unknowns.BelieveAbove((soc is > 0 and <= 1 ? MinOcvSlope : Circuit.OuterOcvSlope) * (soc - OcvSoc[i - 1]), MonotoneSigmaV, (first + i, 1), (first + i - 1, -1));
            }

            if (i > 1)
            {
                var share = (OcvSoc[i - 1] - OcvSoc[i - 2]) / (soc - OcvSoc[i - 2]);
                var bulge = OcvSoc[i - 1] < 0.5 ? 1 : -1;
                (int, double)[] bend = [(first + i - 1, bulge), (first + i - 2, bulge * (share - 1)), (first + i, -bulge * share)];
                unknowns.Believe(0, IsBody(OcvSoc[i - 1]) ? BodyBendV : EndBendV, bend);
                if (OcvSoc[i - 1] is (> 0 and < SteepensWithin) or (> 1 - SteepensWithin and < 1))
                {
                    unknowns.BelieveAbove(0, MonotoneSigmaV, bend);
                }
            }
        }

        return first;
    }

    private static BranchSlots AddBranch(Unknowns unknowns, double ohm, double activationK, (double Start, double Min, double Max)? timeS) => new(
        Resistance: unknowns.AddTable(ResistanceSteps, () => unknowns.AddLog(ohm, sigma: 3, ohm / 1000, ohm * 300)),
        Time: timeS is var (start, min, max) ? unknowns.AddLog(start, sigma: 0.5, min, max) : null,
        Activation: AddActivation(unknowns, activationK),
        Aging: AddAging(unknowns),
        Saturation: unknowns.AddLog(1, sigma: 1, 0.01, 300));

    private static ModeSlots AddMode(Unknowns unknowns, int lag, int time) => new(lag, time, AddActivation(unknowns, 3000), AddAging(unknowns));

    // In thousands of kelvin, so that all parameters are of a size.
    private static int AddActivation(Unknowns unknowns, double activationK) => unknowns.Add(activationK / 1000, sigma: 0.7, 0, 10);

    private static int AddAging(Unknowns unknowns) => unknowns.Add(0, sigma: 2, -1.5, 20);

    private static double[] RisingOcv(double[] x, int first, bool rounded)
    {
        var volts = x[first..(first + OcvSoc.Length)];
        for (var i = 1; i < volts.Length; i++)
        {
            volts[i] = Math.Max(volts[i], volts[i - 1] + (MinOcvSlope / 2 * (OcvSoc[i] - OcvSoc[i - 1])));
        }

        return rounded ? Array.ConvertAll(volts, value => Math.Round(value, 6)) : volts;
    }

    private sealed record BranchSlots(int Resistance, int? Time, int Activation, int Aging, int Saturation);

    private sealed record ModeSlots(int Lag, int Time, int Activation, int Aging);
}
