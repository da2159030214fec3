using FleetTwin.Battery.Twins;
using FleetTwin.Lab.Reports;

namespace FleetTwin.Lab.Analysis;

/// <summary>An analysis as a page: the findings, the pack at a glance, and the history of the cells that matter.</summary>
internal static class AnalysisReport
{
    // Each plotted cell adds about 150 KB to the page.
    private const int MaxPlottedCells = 4;

    /// <param name="chosenCell">The cell to plot, from 1. Null plots those with alerts, the highest drift first, or else the weakest.</param>
    public static HtmlReport Of(AnalysisResult result, ThinnedTrace trace, int? chosenCell)
    {
        var report = new HtmlReport($"Analysis of {result.Log}").List(AnalysisTables.Summary(result));
        foreach (var warning in result.Warnings)
        {
            report.Note(warning);
        }

        report.Heading("Alerts");
        if (result.Alerts.Count == 0)
        {
            report.Text("None.");
        }
        else
        {
            report.Table(AnalysisTables.AlertHeaders, result.Alerts.Select(AnalysisTables.Row));
        }

        if (result.Cells.Count > 1)
        {
            AddPack(report, result.Cells);
        }

        foreach (var cell in Plotted(result, chosenCell))
        {
            AddCell(report, result, cell, trace.Of(cell.Cell));
        }

        return report.Heading("Cells at the end of the log")
            .Table(AnalysisTables.CellHeaders, result.Cells.Select(AnalysisTables.Row), "Each ± is one sigma.");
    }

    private static IEnumerable<CellReport> Plotted(AnalysisResult result, int? chosenCell)
    {
        var wanted = chosenCell is null ? result.Alerts.Select(alert => alert.Cell).ToHashSet() : [chosenCell];
        var cells = result.Cells.Where(cell => wanted.Contains(cell.Cell)).OrderByDescending(cell => cell.Drift).Take(MaxPlottedCells).ToList();
        return cells.Count > 0 ? cells : result.Cells.OrderBy(cell => cell.Soh).Take(1);
    }

    private static void AddPack(HtmlReport report, IReadOnlyList<CellReport> cells)
    {
        double[] Of(Func<CellReport, double> value) => [.. cells.Select(value)];
        LinePlot Plot(string title, string unit, Func<CellReport, double> value) =>
            new LinePlot(title, "Cell", unit) { Height = 200 }.Points("", Of(cell => cell.Cell), Of(value));

        report.Heading("The pack at the end of the log")
            .Plot(Plot("State of charge", "SoC / %", cell => 100 * cell.Soc))
            .Plot(Plot("State of health", "SoH / %", cell => 100 * cell.Soh))
            .Plot(Plot("Drift", "Score", cell => cell.Drift));
    }

    private static void AddCell(HtmlReport report, AnalysisResult result, CellReport cell, IReadOnlyList<TracePoint> points)
    {
        var (unitS, timeLabel) = result.DurationS > 3 * 86_400 ? (86_400.0, "Test time / days") : (3600.0, "Test time / h");
        double[] Of(Func<TracePoint, double> value) => [.. points.Select(value)];
        var time = Of(point => point.TimeS / unitS);

        LinePlot Plot(string title, string unit)
        {
            var plot = new LinePlot(title, timeLabel, unit) { Height = 220 };
            foreach (var alert in result.Alerts.Where(alert => alert.Cell == cell.Cell))
            {
                plot.Marker(alert.TestTimeS / unitS ?? double.NaN, AnalysisTables.Word(alert.Kind));
            }

            return plot;
        }

        report.Heading($"Cell {AnalysisTables.Name(cell.Cell, cell.Label)}")
            .Plot(Plot("Voltage", "Voltage / V")
                .Reference("Measured", time, Of(point => point.Voltage))
                .Line("Predicted", time, Of(point => point.PredictedVoltage)))
            .Plot(Plot("State of charge", "SoC / %")
                .Line("Estimate", time, Of(point => 100 * point.Soc))
                .Band("Two sigmas", time, Of(point => 100 * Math.Max(point.Soc - (2 * point.SocSigma), 0)), Of(point => 100 * Math.Min(point.Soc + (2 * point.SocSigma), 1))))
            .Plot(Plot("Capacity", "Capacity / Ah")
                .Line("Estimate", time, Of(point => point.CapacityAh))
                .Band("Two sigmas", time, Of(point => Math.Max(point.CapacityAh - (2 * point.CapacitySigmaAh), 0)), Of(point => point.CapacityAh + (2 * point.CapacitySigmaAh))))
            .Plot(Plot("Resistance over the model's", "Factor").Line("", time, Of(point => point.ResistanceFactor)))
            .Plot(Plot("Drift", "Score").Line("", time, Of(point => point.Drift)).Level(1, "warning"));
    }
}
