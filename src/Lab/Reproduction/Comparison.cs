using FleetTwin.Battery.Models;
using FleetTwin.Lab.Evaluation;
using FleetTwin.Lab.Logs;
using FleetTwin.Lab.Reports;

namespace FleetTwin.Lab.Reproduction;

/// <summary>One log as HYBRID-1 and HYBRID-2 over the same physics predict it: a row of the paper's tables.</summary>
/// <param name="Physics">The physical model's name, such as SPMT.</param>
internal sealed record Comparison(string Physics, string Profile, bool IsTest, LogEvaluation Net1, LogEvaluation Net2, TableRow Paper)
{
    public const string TrainingSet = "training";
    public const string TestSet = "test";

    public static IReadOnlyList<Column> LabelColumns { get; } = [new("set", "Set"), new("profile", "Profile")];

    public string[] Labels => [IsTest ? TestSet : TrainingSet, Profile];

    public TableRow Ours => new(Net1.Score.PhysicsRmseMv, Net1.Score.HybridRmseMv, Net2.Score.HybridRmseMv);

    public double[] Figures =>
    [
        Ours.PhysicsMv, Paper.PhysicsMv,
        Ours.Net1Mv, Paper.Net1Mv, Net1.ErrorReductionPercent,
        Ours.Net2Mv, Paper.Net2Mv, Net2.ErrorReductionPercent,
    ];

    public static IReadOnlyList<Column> FigureColumns(string physics) =>
    [
        new("physicsMv", physics), new("paperPhysicsMv", "paper"),
        new("net1Mv", $"{physics}Net-1"), new("paperNet1Mv", "paper"), new("net1ReductionPercent", "RER / %", "F1"),
        new("net2Mv", $"{physics}Net-2"), new("paperNet2Mv", "paper"), new("net2ReductionPercent", "RER / %", "F1"),
    ];

    public static LogEvaluation Evaluate(ModelFile model, MeasurementLog log) => Evaluator.Evaluate(new OpenLoopModel(model), log);

    /// <summary>The voltages over a stretch short enough to read, and the errors over the whole log.</summary>
    /// <param name="truth">What to call the log's own voltage.</param>
    public IEnumerable<LinePlot> Plots(string title, string truth)
    {
        const int CloseUpRows = 300;
        var log = Net1.Log;
        var closeUp = (log.Count / 2)..Math.Min(log.Count, (log.Count / 2) + CloseUpRows);
        var voltages = new LinePlot($"{title}: a close-up from the middle", "Time / s", "Voltage / V").Reference(truth, log.TimeS[closeUp], log.Voltage[closeUp]);
        var errors = new LinePlot($"{title}: error over the whole discharge", "Time / s", "Error / mV") { Height = 240 };
        foreach (var (colour, (name, predicted)) in Predictions().Index())
        {
            voltages.Line(name, log.TimeS[closeUp], predicted[closeUp], dashed: true, colour);
            errors.Line(name, log.TimeS, VoltageErrors.InMv(predicted, log.Voltage), colour: colour);
        }

        return [voltages, errors];
    }

    /// <summary>Constant-current discharges in one plot, against the charge drawn so that all rates share an axis.</summary>
    public static LinePlot PlotDischarges(string title, string truth, IEnumerable<Comparison> discharges)
    {
        var plot = new LinePlot(title, "Charge drawn / Ah", "Voltage / V") { Height = 400 };
        foreach (var (index, discharge) in discharges.Index())
        {
            var log = discharge.Net1.Log;
            var drawnAh = Array.ConvertAll(Run.Whole(log).CountedAh(), counted => -counted);
            plot.Reference(index == 0 ? truth : "", drawnAh, log.Voltage);
            foreach (var (colour, (name, predicted)) in discharge.Predictions().Index())
            {
                plot.Line(index == 0 ? name : "", drawnAh, predicted, dashed: true, colour);
            }
        }

        return plot;
    }

    private (string Name, double[] Voltage)[] Predictions() =>
        [(Physics, Net1.Trace.PhysicsVoltage), ($"{Physics}Net-1", Net1.Trace.Voltage), ($"{Physics}Net-2", Net2.Trace.Voltage)];
}
