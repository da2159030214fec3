namespace FleetTwin.Lab.Analysis;

/// <summary>An analysis for a terminal. The alerts come last, where they stay in view after a long table.</summary>
internal static class AnalysisText
{
    public static string Of(AnalysisResult result)
    {
        List<IReadOnlyList<string>> rows = [AnalysisTables.CellHeaders, .. result.Cells.Select(AnalysisTables.Row)];
        var widths = AnalysisTables.CellHeaders.Select((_, column) => rows.Max(row => row[column].Length)).ToArray();
        List<string> lines =
        [
            .. rows.Select(row => string.Join("  ", row.Select((text, column) => text.PadRight(widths[column]))).TrimEnd()),
            "",
            .. AnalysisTables.Summary(result),
            "",
            result.Alerts.Count == 0 ? "No alerts." : "Alerts:",
            .. result.Alerts.Select(alert =>
                $"  {AnalysisTables.Word(alert.Severity)} {AnalysisTables.Word(alert.Kind)} at {alert.TestTimeS:F0} s, {AnalysisTables.Word(alert.State)}: {alert.Message}"),
        ];

        // A column's name comes from the file, and must not be able to steer the terminal.
        return string.Join(Environment.NewLine, lines.Select(line => string.Concat(line.Select(c => char.IsControl(c) ? ' ' : c))));
    }
}
