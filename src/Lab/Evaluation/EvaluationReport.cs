using FleetTwin.Battery.Models;
using FleetTwin.Lab.Reports;

namespace FleetTwin.Lab.Evaluation;

/// <summary>The scores of a model on some logs, as a table and as a page of plots.</summary>
internal static class EvaluationReport
{
    private const double SecondsPerMinute = 60;

    // With this many runs, the trend from run to run says more than the whole trace.
    private const int ManyRuns = 5;

    public static IReadOnlyList<string> Headers { get; } = ["Log", "Rows", "Runs", "Physics RMSE / mV", "Hybrid RMSE / mV", "Error reduction / %", "Largest error / mV"];

    public static IEnumerable<IReadOnlyList<string>> Rows(EvaluationSummary summary) =>
    [
        .. summary.Logs.Select(log => new[] { log.Log, $"{log.Rows}", $"{log.Runs.Count}", $"{log.PhysicsRmseMv:F2}", $"{log.HybridRmseMv:F2}", $"{log.ErrorReductionPercent:F1}", $"{log.MaxErrorMv:F1}" }),
        .. summary.Logs.Count > 1 ? [["Mean of the logs", "", "", $"{summary.MeanPhysicsRmseMv:F2}", $"{summary.MeanHybridRmseMv:F2}", "", ""]] : Array.Empty<string[]>(),
        .. summary.Logs.Any(log => log.Runs.Count > 1) ? [["Mean of the runs", "", "", $"{summary.MeanRunPhysicsRmseMv:F2}", $"{summary.MeanRunHybridRmseMv:F2}", "", ""]] : Array.Empty<string[]>(),
    ];

    public static HtmlReport Of(ModelCard card, IReadOnlyList<LogEvaluation> evaluations, IEnumerable<string> notes)
    {
        var report = new HtmlReport($"Open-loop accuracy of {card.Name}")
            .Text($"A model of kind {card.Kind}, {card.CapacityAh:G4} Ah. Each run starts from one state and then follows current and temperature alone.")
            .Table(Headers, Rows(EvaluationSummary.Of(card, evaluations)));
        foreach (var note in notes)
        {
            report.Note(note);
        }

        foreach (var evaluation in evaluations)
        {
            AddPlots(report.Heading(evaluation.Log.Name), evaluation);
        }

        return card.Credit is null ? report : report.Heading("Credit").Text($"The model's data: {card.Credit}");
    }

    private static void AddPlots(HtmlReport report, LogEvaluation evaluation)
    {
        var (log, trace, _, runs, _) = evaluation;
        var minutes = Array.ConvertAll(log.TimeS, timeS => timeS / SecondsPerMinute);
        double[] ErrorMv(double[] predicted) => [.. predicted.Zip(log.Voltage, (model, measured) => 1000 * (model - measured))];
        if (runs.Count >= ManyRuns)
        {
            double[] numbers = [.. runs.Select((_, index) => index + 1.0)];
            report.Plot(new LinePlot("Error of each run", "Run", "RMSE / mV")
                .Points("Physics", numbers, [.. runs.Select(run => run.Score.PhysicsRmseMv)])
                .Points("Hybrid", numbers, [.. runs.Select(run => run.Score.HybridRmseMv)]));
        }

        report.Plot(new LinePlot("Voltage", "Time / min", "Voltage / V").Reference("Measured", minutes, log.Voltage).Line("Physics", minutes, trace.PhysicsVoltage).Line("Hybrid", minutes, trace.Voltage))
            .Plot(new LinePlot("Predicted less measured", "Time / min", "Error / mV").Line("Physics", minutes, ErrorMv(trace.PhysicsVoltage)).Line("Hybrid", minutes, ErrorMv(trace.Voltage)))
            .Plot(new LinePlot("Current", "Time / min", "Current / A") { Height = 180 }.Reference("", minutes, log.CurrentA));
    }
}
