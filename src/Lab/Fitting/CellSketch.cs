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
    private const double RestedBelowRateC = 0.2;

    // A discharge of less than this share of the widest swing says nothing about where full is.
    private const double TellingDischargeShare = 0.1;

    // Over any useful range of SoC the OCV rises by more than this.
    private const double MinOcvRiseV = 0.05;
    private const double MinAgingSpread = 0.03;
    private const double MinRunWeight = 0.02;
    private const double RowsOfFullWeight = 2000;

    private readonly double[] curveAh;
    private readonly double[] curveV;
    private readonly double fullAh;

    public CellSketch(TrainingLogs logs, FitOptions options)
    {
        var widestAh = logs.Runs.Max(run => run.SwingAh / run.Run.Soh);
        ResistanceOhm = StepResistanceOhm(logs.Runs) ?? (TypicalOhmAh / widestAh);
        var wide = logs.Runs.Where(run => run.SwingAh / run.Run.Soh >= WideShare * widestAh).ToList();
        var guide = wide.OrderByDescending(run => run.DischargeAh >= WideShare * run.SwingAh).ThenBy(run => run.DischargeA / run.Run.Soh).First();
        (curveAh, curveV) = Curve(guide);

        var offsetsAh = logs.Runs.ConvertAll(run => run == guide ? 0 : Place(run, widestAh));
        double Level(int run, int row) => offsetsAh[run] + (logs.Runs[run].At(row) / logs.Runs[run].Run.Soh);
        var all = Enumerable.Range(0, logs.Runs.Count).ToList();
        var discharges = all.FindAll(run => logs.Runs[run].DischargeAh > TellingDischargeShare * widestAh);
        var charged = all.FindAll(run => logs.Runs[run].Run.StartsFull);
        FullestRun = discharges.Count > 0 ? discharges.MaxBy(run => Level(run, logs.Runs[run].DischargeFirst)) : logs.Runs.IndexOf(guide);
        fullAh = charged.Count > 0 ? charged.Select(run => Level(run, logs.Runs[run].Run.FirstScored)).Median()
            : discharges.Count > 0 ? Level(FullestRun, logs.Runs[FullestRun].DischargeFirst) : curveAh[^1];
        var emptyAh = discharges.Select(run => Level(run, logs.Runs[run].DischargeLast)).Append(curveAh[0]).Min();
        CapacityAh = Figures.Round(options.CapacityAh ?? logs.NewCapacityAh ?? (fullAh - emptyAh));
        Ages = logs.Runs.Max(run => run.Run.Soh) - logs.Runs.Min(run => run.Run.Soh) > MinAgingSpread;

        Runs = [.. logs.Runs.Select((run, index) => new TrainingRun(
            run.Run,
            new RunStart(1 + ((run.Run.StartsFull ? -run.Run.LeadInAh / run.Run.Soh : offsetsAh[index] - fullAh) / CapacityAh), run.Run.Soh),
            Math.Clamp(Math.Max(run.ThroughputAh / (CapacityAh * run.Run.Soh), (run.Run.End - run.Run.FirstScored) / RowsOfFullWeight), MinRunWeight, 1)))];
    }

    public double CapacityAh { get; }

    public double ResistanceOhm { get; }

    /// <summary>Whether the runs differ in SoH.</summary>
    public bool Ages { get; }

    /// <summary>In the order of the logs' runs.</summary>
    public List<TrainingRun> Runs { get; }

    /// <summary>The index of the run that fixes where SoC 1 is.</summary>
    public int FullestRun { get; }

    public double Ocv(double soc) => OcvAtCharge(fullAh + ((soc - 1) * CapacityAh));

    private static double? StepResistanceOhm(List<RunProfile> runs)
    {
        var steps = runs.Select(profile => profile.Run)
            .SelectMany(run => run.ScoredRows.Where(row => row > run.First).Select(row => (Amps: run.Log.CurrentA[row] - run.Log.CurrentA[row - 1], Volts: run.Log.Voltage[row] - run.Log.Voltage[row - 1])))
            .Where(step => double.IsFinite(step.Volts)).ToList();
        var largestA = steps.Select(step => Math.Abs(step.Amps)).DefaultIfEmpty().Max();
        var ohm = steps.Where(step => Math.Abs(step.Amps) > StepShareOfLargest * largestA).Select(step => step.Volts / step.Amps).Median();
        return largestA > StepShareOfLargest * runs.Max(run => run.DischargeA) && ohm > 0 ? ohm : null;
    }

    private double RestVoltage(Run run, int row) => run.Log.Voltage[row] - (ResistanceOhm * run.Log.CurrentA[row]);

    private double OcvAtCharge(double chargeAh)
    {
        var (index, share) = Knots.Locate(curveAh, chargeAh);
        return double.Lerp(curveV[index], curveV[index + 1], share);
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
    private double Place(RunProfile profile, double widestAh)
    {
        var run = profile.Run;
        var rows = run.ScoredRows.ToList();
        var points = rows.Where((_, i) => i % ((rows.Count / PlacingRows) + 1) == 0).Select(row => (Ah: profile.At(row) / run.Soh, Volts: RestVoltage(run, row))).ToList();
        var firstWeight = Math.Abs(run.Log.CurrentA[rows[0]]) < RestedBelowRateC * widestAh ? RestedFirstRowWeight : 1;
        double Miss(double offsetAh, (double Ah, double Volts) point) => Math.Abs(OcvAtCharge(offsetAh + point.Ah) - point.Volts);
        return Enumerable.Range(0, Places + 1)
            .Select(place => double.Lerp(curveAh[0] - (widestAh / 4), curveAh[^1] + (widestAh / 4), (double)place / Places) - points[0].Ah)
            .MinBy(offsetAh => (firstWeight * Miss(offsetAh, points[0])) + points.Average(point => Miss(offsetAh, point)));
    }
}
