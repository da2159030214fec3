using FleetTwin.Battery;
using FleetTwin.Battery.Models;
using FleetTwin.Battery.Models.Circuits;
using FleetTwin.Lab.Evaluation;
using FleetTwin.Lab.Training;
using MathNet.Numerics.LinearAlgebra;

namespace FleetTwin.Lab.Fitting;

/// <summary>
/// Identifies the NDC model as the paper does, with Rs = 0: a slow discharge gives the capacity and h, and one constant-current
/// discharge of the new cell gives the rest.
/// </summary>
internal static class PaperNdcFit
{
    // A discharge that takes at least this long shows the OCV itself, and one of this share of the capacity is whole.
    private const double SlowHours = 8;
    private const double WholeShare = 0.9;
    private const int CurvePoints = 400;

    // In choosing a discharge, this many degrees from room temperature, or this much fade, is as bad as a factor e in rate.
    private const double TemperatureScaleC = 15;
    private const double FadeScale = 0.02;
    private const double NotConstantPenalty = 10;

    public static (NdcParameters Parameters, double CapacityAh) Fit(TrainingLogs logs, CellSketch sketch, FitOptions options)
    {
        var whole = logs.Runs.FindAll(run => run.DischargeAh >= WholeShare * sketch.CapacityAh * run.Run.Soh);
        var slow = whole.Where(run => run.IsConstantCurrent && run.DischargeAh / run.DischargeA >= SlowHours).MinBy(Unusualness);
        var capacityAh = options.CapacityAh ?? logs.NewCapacityAh ?? Figures.Round(slow?.DischargeAh ?? sketch.CapacityAh);
        if (slow is null)
        {
            options.Warn?.Invoke($"No log holds a whole discharge of {SlowHours} hours or more, so h is fitted to the OCV that all logs together imply.");
        }

        var alpha = FitH(slow is null ? ImpliedOcv(sketch, options) : MeasuredOcv(slow, capacityAh));
        var discharge = (whole.Count > 0 ? whole : logs.Runs.FindAll(run => run.DischargeAh > 0))
            .MinBy(run => Unusualness(run) + Math.Abs(Math.Log(run.DischargeA / capacityAh)) + (run.IsConstantCurrent ? 0 : NotConstantPenalty))
            ?? throw new BadInputException($"The kind {options.Kind} is identified from a discharge, and the logs hold none. Add a constant-current discharge, or use the kind twin.");
        if (!discharge.IsConstantCurrent)
        {
            options.Warn?.Invoke($"No log holds a whole constant-current discharge, so the circuit is identified from {discharge.Run.Log.Name}.");
        }

        return (FitDynamics(discharge, alpha, capacityAh, sketch.ResistanceOhm, options), capacityAh);
    }

    /// <summary>The α of the rational function that comes nearest to a curve over 0 to 1, among those with no pole there.</summary>
    public static double[] FitH(Func<double, double> ocv)
    {
        var soc = Enumerable.Range(0, CurvePoints + 1).Select(i => (double)i / CurvePoints).ToArray();
        var volts = Vector<double>.Build.Dense(Array.ConvertAll(soc, value => ocv(value)));

        // The denominator is (s + e^d₀)((s − d₁)² + e^d₂), which is positive from 0 on. Given it, the numerator is a linear fit.
        double[] Alpha(double[] d)
        {
            double root = Math.Exp(d[0]), linear = -2 * d[1], constant = (d[1] * d[1]) + Math.Exp(d[2]);
            double[] denominator = [root + linear, (root * linear) + constant, root * constant];
            var basis = Matrix<double>.Build.Dense(soc.Length, 3, (i, power) => Math.Pow(soc[i], 2 - power) * PaperCircuit.H([0, 0, 1, .. denominator], soc[i]));
            return [.. basis.QR().Solve(volts), .. denominator];
        }

        double[] Errors(double[] alpha) => [.. soc.Select((value, i) => PaperCircuit.H(alpha, value) - volts[i])];
        var search = new LevenbergMarquardt([-7, -20, -3], [3, 20, 6]);
        double[][] starts = [[-3, 3, 0], [-3, 1.5, 0], [-3, 0.5, 1], [-4, -1, 1]];
        return starts.Select(start => Alpha(search.Minimise(start, d => Errors(Alpha(d))))).OrderBy(alpha => Errors(alpha).Sum(error => error * error)).First();
    }

    private static double Unusualness(RunProfile run) =>
        (double.IsFinite(run.TemperatureC) ? Math.Abs(run.TemperatureC - Circuit.ReferenceTemperatureC) / TemperatureScaleC : 0) + (Math.Abs(1 - run.Run.Soh) / FadeScale);

    private static Func<double, double> MeasuredOcv(RunProfile slow, double capacityAh)
    {
        var rows = slow.Run.ScoredRows.Where(row => row >= slow.DischargeFirst && row <= slow.DischargeLast).DistinctBy(slow.At).OrderBy(slow.At).ToArray();
        var soc = Array.ConvertAll(rows, row => 1 + ((slow.At(row) - slow.At(slow.DischargeFirst)) / (capacityAh * slow.Run.Soh)));
        var volts = Array.ConvertAll(rows, row => slow.Run.Log.Voltage[row]);
        return value => Knots.Linear(soc, volts, value);
    }

    private static Func<double, double> ImpliedOcv(CellSketch sketch, FitOptions options) =>
        new TwinCircuit(TwinPhysicsFit.Fit(sketch, options).Parameters, sketch.CapacityAh).Ocv.At;

    /// <summary>Fits β₂, β₃, β₅, R₁ and γ₁ to γ₅, all by their logarithms.</summary>
    private static NdcParameters FitDynamics(RunProfile discharge, double[] alpha, double capacityAh, double ohm, FitOptions options)
    {
        var q = capacityAh * Circuit.SecondsPerHour;
        NdcParameters Parameters(double[] logs)
        {
            var x = Array.ConvertAll(logs, Math.Exp);
            double beta2 = x[0], beta3 = x[1], beta5 = x[2], r1 = x[3];
            var cb = q / (1 + (1 / (q * beta2 * beta3)));
            return new NdcParameters { Cb = cb, Cs = q - cb, Rb = q / (beta3 * cb * (q - cb)), R1 = r1, C1 = 1 / (beta5 * r1), Alpha = alpha, Gamma = x[4..] };
        }

        // One discharge cannot tell a resistance from a fast transient, so the bounds keep each part to its role.
        (double Start, double Min, double Max)[] ranges =
        [
            (50 / q, 10 / q, 120 / q), (1 / 100.0, 1 / 1000.0, 1 / 50.0), (1 / 15.0, 1 / 40.0, 1 / 5.0), (0.4 * ohm, 0.1 * ohm, 5 * ohm),
            (ohm, 0.3 * ohm, 5 * ohm), (ohm, 0.001 * ohm, 3 * ohm), (15, 3, 60), (0.1 * ohm, 0.001 * ohm, 5 * ohm), (3, 0.5, 30),
        ];
        var log = discharge.Run.Log;
        var end = discharge.DischargeLast + 1;
        var run = discharge.Run.StartsFull || discharge.DischargeFirst == discharge.Run.First ? discharge.Run with { End = end } : new Run(log, discharge.DischargeFirst, discharge.DischargeFirst, end);
        var search = new LevenbergMarquardt([.. ranges.Select(range => Math.Log(range.Min))], [.. ranges.Select(range => Math.Log(range.Max))])
        {
            Progress = share => options.Progress?.Invoke("Identifying the circuit", share),
            Cancellation = options.Cancellation,
        };
        return Parameters(search.Minimise([.. ranges.Select(range => Math.Log(range.Start))], x =>
        {
            var model = new OpenLoopModel(new ModelFile(new ModelCard { Name = options.Name, Kind = ModelKinds.Ndc, CapacityAh = capacityAh, Ndc = Parameters(x) }));
            var errors = new List<double>();
            model.Simulate(run, model.StartOf(run), (row, voltage, in _) => errors.Add(double.IsFinite(log.Voltage[row]) ? voltage - log.Voltage[row] : 0));
            return [.. errors];
        }));
    }
}
