using FleetTwin.Battery;
using FleetTwin.Battery.Models.Circuits;
using FleetTwin.Lab.Evaluation;
using FleetTwin.Lab.Training;
using MathNet.Numerics.Statistics;

namespace FleetTwin.Lab.Fitting;

/// <summary>
/// A first picture of the cell, V = OCV(charge) + R I, good enough to place every run on one axis of charge.
/// SoC 1 is the fullest state that a discharge starts from, and SoC 0 the emptiest that one reaches.
/// </summary>
internal sealed class CellSketch
{
    // A change of current of at least this share of the largest shows the resistance.
    private const double StepShareOfLargest = 0.25;

    // Where the current never changes: ohms times ampere-hours of a typical cell.
    private const double TypicalOhmAh = 0.08;

    // A run that swings this share of the widest is wide enough to give the curve, and the slowest such run does.
    private const double WideShare = 0.9;
    private const int CurvePoints = 100;
    private const double MinCurveSlope = 0.005;

    // A run is tried at this many places, on this many of its rows. A rested first row counts this many times all the others.
    private const int Places = 1500;
    private const int PlacingRows = 60;
    private const double RestedFirstRowWeight = 5;

    // A rested first row fixes the SoC as well as this error of voltage allows, within these bounds. The run that defines full has no say.
    private const double RestSigmaV = 0.002;
    private const double MinSocSigma = 0.0005;
    private const double MaxSocSigma = 0.05;
    private const double FullestSocSigma = 1e-5;

    // A row shows the SoC by itself below this rate and where the OCV is this steep, in volts per unit SoC.
    // Two such rows are believed on a run's capacity if its logarithm is off by an amount in this range.
    private const double AnchorBelowRateC = 0.02;
    private const double AnchorMinSlope = 5;
    private const double MinOwnSize = 0.015;
    private const double MaxOwnSize = 0.5;

    // A discharge of less than this share of the widest swing says nothing about where full is.
    private const double TellingDischargeShare = 0.1;

    // Over any useful range of SoC the OCV rises by more than this.
    private const double MinOcvRiseV = 0.05;
    private const double MinAgingSpread = 0.03;
    private const double MinRunWeight = 0.02;
    private const double RowsOfFullWeight = 2000;

    private readonly double[] _curveAh;
    private readonly double[] _curveV;
    private readonly double _fullAh;

    public CellSketch(TrainingLogs logs, FitOptions options)
    {
        var widestAh = logs.Runs.Max(run => run.SwingAh / run.Run.Soh);
        ResistanceOhm = StepResistanceOhm(logs.Runs) ?? (TypicalOhmAh / widestAh);
        var wide = logs.Runs.Where(run => run.SwingAh / run.Run.Soh >= WideShare * widestAh).ToList();
        var guide = wide.OrderByDescending(run => run.DischargeAh >= WideShare * run.SwingAh).ThenBy(run => Math.Round(Math.Log2(run.DischargeA))).ThenByDescending(run => run.DischargeAh).First();
        (_curveAh, _curveV) = Curve(guide);

        var sizes = logs.Runs.ConvertAll(run => run == guide || logs.NewCapacityAh is not null ? run.Run.Soh : OwnSize(run, widestAh));
        var offsetsAh = logs.Runs.Zip(sizes, (run, size) => run == guide ? 0 : Place(run, size, widestAh)).ToList();
        double Level(int run, int row) => offsetsAh[run] + (logs.Runs[run].At(row) / sizes[run]);
        var all = Enumerable.Range(0, logs.Runs.Count).ToList();
        var discharges = all.FindAll(run => logs.Runs[run].DischargeAh > TellingDischargeShare * widestAh);
        var charged = all.FindAll(run => logs.Runs[run].Run.StartsFull);
        var fullest = discharges.Count > 0 ? discharges.MaxBy(run => Level(run, logs.Runs[run].DischargeFirst) - (logs.Runs[run].Run.StartsRested(widestAh) ? 0 : MaxSocSigma * widestAh)) : logs.Runs.IndexOf(guide);
        _fullAh = charged.Count > 0 ? charged.Select(run => Level(run, logs.Runs[run].Run.FirstScored)).Median()
            : discharges.Count > 0 ? Level(fullest, logs.Runs[fullest].DischargeFirst) : _curveAh[^1];
        var emptyAh = discharges.Select(run => Level(run, logs.Runs[run].DischargeLast)).Append(_curveAh[0]).Min();
        CapacityAh = Figures.Round(options.CapacityAh ?? logs.NewCapacityAh ?? (_fullAh - emptyAh));
        (LowestVoltage, HighestVoltage) = (logs.Runs.Min(run => run.LowestVoltage), logs.Runs.Max(run => run.HighestVoltage));
        Ages = logs.Runs.Max(run => run.Run.Soh) - logs.Runs.Min(run => run.Run.Soh) > MinAgingSpread;

        // Runs of one log share its cell and its rig, so each adds less than a log of its own would.
        var runsInLog = logs.Runs.CountBy(run => run.Run.Log).ToDictionary();
        Runs = [.. logs.Runs.Select((run, index) => new TrainingRun(
            run.Run,
            new RunStart(1 - ((AhToFull(run) / sizes[index] ?? (_fullAh - offsetsAh[index])) / CapacityAh), sizes[index]),
            Math.Clamp(Math.Max(run.ThroughputAh / (CapacityAh * run.Run.Soh), (run.Run.End - run.Run.FirstScored) / RowsOfFullWeight), MinRunWeight, 1) / Math.Sqrt(runsInLog[run.Run.Log])))];
        StartSocSigmas = [.. Runs.Select((run, index) => charged.Count == 0 && index == fullest ? FullestSocSigma : StartSocSigma(run))];
    }

    public double CapacityAh { get; }

    public double ResistanceOhm { get; }

    public double LowestVoltage { get; }

    public double HighestVoltage { get; }

    /// <summary>Whether the runs differ in SoH.</summary>
    public bool Ages { get; }

    /// <summary>In the order of the logs' runs.</summary>
    public List<TrainingRun> Runs { get; }

    /// <summary>For each run, how far its starting SoC may be from the sketched one.</summary>
    public List<double> StartSocSigmas { get; }

    public double Ocv(double soc) => OcvAtCharge(_fullAh + ((soc - 1) * CapacityAh));

    /// <summary>
    /// The run's capacity over the guide's, where it rests at both steep ends of the curve and clearly differs, as a sibling cell
    /// or a later test does. A search would not find this: in between the ends the curve may be flat.
    /// </summary>
    private double OwnSize(RunProfile profile, double widestAh)
    {
        var run = profile.Run;
        int first = run.FirstScored, last = run.ScoredRows.Last();
        var movedAh = profile.At(last) - profile.At(first);
        bool IsAnchor(int row) => Math.Abs(run.Log.CurrentA[row]) < AnchorBelowRateC * widestAh && SlopeAt(run, row) * widestAh > AnchorMinSlope;
        var size = movedAh / (ChargeAt(run, last) - ChargeAt(run, first));
        return Math.Abs(movedAh) > widestAh / 2 && IsAnchor(first) && IsAnchor(last) && Math.Abs(Math.Log(size)) is > MinOwnSize and < MaxOwnSize ? size : 1;
    }

    /// <summary>Where the curve has the row's voltage.</summary>
    private double ChargeAt(Run run, int row) => Knots.Linear(_curveV, _curveAh, RestVoltage(run, row));

    /// <summary>The curve's slope there, in volts per ampere-hour.</summary>
    private double SlopeAt(Run run, int row)
    {
        var (index, _) = Knots.Locate(_curveV, RestVoltage(run, row));
        return (_curveV[index + 1] - _curveV[index]) / (_curveAh[index + 1] - _curveAh[index]);
    }

    /// <summary>The charge from the run's start to where it is known to be full, if it is anywhere.</summary>
    private static double? AhToFull(RunProfile run) => run.Run.StartsFull ? run.Run.LeadInAh : run.Run.EndsFull ? run.CountedAh[^1] : null;

    private static double? StepResistanceOhm(List<RunProfile> runs)
    {
        var steps = runs.Select(profile => profile.Run)
            .SelectMany(run => run.ScoredRows.Where(row => row > run.First).Select(row => (Amps: run.Log.CurrentA[row] - run.Log.CurrentA[row - 1], Volts: run.Log.Voltage[row] - run.Log.Voltage[row - 1])))
            .Where(step => double.IsFinite(step.Volts)).ToList();
        var largestA = steps.Select(step => Math.Abs(step.Amps)).DefaultIfEmpty().Max();
        var ohm = steps.Where(step => Math.Abs(step.Amps) > StepShareOfLargest * largestA).Select(step => step.Volts / step.Amps).Median();
        return largestA > StepShareOfLargest * runs.Max(run => run.DischargeA) && ohm > 0 ? ohm : null;
    }

    private double StartSocSigma(TrainingRun run)
    {
        var slope = CapacityAh * SlopeAt(run.Run, run.Run.FirstScored);
        return run.Run.StartsFull || run.Run.EndsFull ? MinSocSigma : run.Run.StartsRested(CapacityAh) ? Math.Clamp(RestSigmaV / slope, MinSocSigma, MaxSocSigma) : MaxSocSigma;
    }

    private double RestVoltage(Run run, int row) => run.Log.Voltage[row] - (ResistanceOhm * run.Log.CurrentA[row]);

    private double OcvAtCharge(double chargeAh)
    {
        var (index, share) = Knots.Locate(_curveAh, chargeAh);
        return double.Lerp(_curveV[index], _curveV[index + 1], share);
    }

    private (double[] ChargeAh, double[] Volts) Curve(RunProfile guide)
    {
        var run = guide.Run;
        var rows = run.ScoredRows.Where(row => guide.DischargeAh < WideShare * guide.SwingAh || (row >= guide.DischargeFirst && row <= guide.DischargeLast)).ToList();
        var points = rows.GroupBy(row => Math.Round(guide.At(row) / guide.SwingAh * CurvePoints)).OrderBy(bin => bin.Key)
            .Select(bin => (Ah: bin.Select(guide.At).Median() / run.Soh, Volts: bin.Select(row => RestVoltage(run, row)).Median())).ToList();
        var rise = points.Count > 1 ? points[^1].Volts - points[0].Volts : 0;
        if (rise < MinOcvRiseV)
        {
            throw new BadInputException(rise < -MinOcvRiseV
                ? $"{run.Log.Name}: the voltage falls as charge flows in, so the current's sign is the wrong way round. Add or remove --discharge-positive."
                : $"The logs cover too little of the cell's range: the widest, {run.Log.Name}, moves {guide.SwingAh:G3} Ah and the rest voltage by {Math.Abs(rise) * 1000:F0} mV. Add a log of a discharge from full to empty.");
        }

        double[] chargeAh = [.. points.Select(point => point.Ah)], volts = [.. points.Select(point => point.Volts)];

        // The last peaks of a drive cycle dive far below the OCV, which a rest after them shows.
        var last = run.ScoredRows.Last();
        if (!guide.IsConstantCurrent && Math.Abs(run.Log.CurrentA[last]) < AnchorBelowRateC * guide.SwingAh && guide.At(last) - rows.Min(guide.At) < guide.SwingAh / CurvePoints)
        {
            volts[0] = Math.Max(volts[0], run.Log.Voltage[last]);
        }

        for (var i = 1; i < volts.Length; i++)
        {
            volts[i] = Math.Max(volts[i], volts[i - 1] + (MinCurveSlope / CurvePoints));
        }

        // The curve's ends are those of the run, which the bins' medians fall short of.
        (chargeAh[0], chargeAh[^1]) = (rows.Min(guide.At) / run.Soh, rows.Max(guide.At) / run.Soh);
        volts[^1] = Math.Max(volts[^1], RestVoltage(run, rows.MaxBy(guide.At)));
        return (chargeAh, volts);
    }

    /// <summary>Where on the curve's axis the run starts.</summary>
    private double Place(RunProfile profile, double size, double widestAh)
    {
        var run = profile.Run;
        var rows = run.ScoredRows.ToList();
        var points = rows.Where((_, i) => i % ((rows.Count / PlacingRows) + 1) == 0).Select(row => (Ah: profile.At(row) / size, Volts: RestVoltage(run, row))).ToList();
        var firstWeight = run.StartsRested(widestAh) ? RestedFirstRowWeight : 1;
        double Miss(double offsetAh, (double Ah, double Volts) point) => Math.Abs(OcvAtCharge(offsetAh + point.Ah) - point.Volts);
        var best = Enumerable.Range(0, Places + 1)
            .Select(place => double.Lerp(_curveAh[0] - (widestAh / 4), _curveAh[^1] + (widestAh / 4), (double)place / Places) - points[0].Ah)
            .MinBy(offsetAh => (firstWeight * Miss(offsetAh, points[0])) + points.Average(point => Miss(offsetAh, point)));

        // Under load a cold cell looks emptier than it is, but it cannot have run past empty.
        return run.StartsRested(widestAh) ? best : Math.Max(best, _curveAh[0] - (profile.CountedAh.Min() / size));
    }
}
