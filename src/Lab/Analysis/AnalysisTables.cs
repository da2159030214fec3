using FleetTwin.Battery.Drift;
using FleetTwin.Battery.Twins;

namespace FleetTwin.Lab.Analysis;

/// <summary>An analysis in words and tables, the same on the console and in the report.</summary>
internal static class AnalysisTables
{
    public static IReadOnlyList<string> CellHeaders { get; } = ["Cell", "Status", "SoC / %", "SoH / %", "Capacity / Ah", "Resistance growth", "Days to 80%", "Drift"];

    public static IReadOnlyList<string> AlertHeaders { get; } = ["Test time / s", "Cell", "Kind", "Severity", "State", "Message"];

    public static IEnumerable<string> Summary(AnalysisResult result)
    {
        var (health, cells) = (result.Health, result.Cells.Count);
        yield return $"{result.Log}: {cells} {(cells == 1 ? "cell" : "cells")}, {result.Frames:N0} samples over {Duration(result.DurationS)}.";
        yield return result.ModelLearned
            ? "Model: learned from this log. Unless --capacity gives the capacity when new, SoH is relative to the pack as logged."
            : $"Model: {result.Model}.";
        yield return $"Usable: {health.UsableCapacityAh:G4} Ah and {Energy(health.UsableEnergyWh)}, of which {Energy(health.RemainingEnergyWh)} is left. "
            + $"Lost to fade: {health.FadeLossAh:0.###} Ah."
            + (cells > 1 ? $" Lost to imbalance: {health.ImbalanceLossAh:0.###} Ah, with SoC spread over {100 * health.SocSpread:F1} points." : "");
        if (result.Cells.Any(cell => cell.Status == CellStatus.Learning))
        {
            yield return "A cell that is still learning has too few readings, or a model that does not fit it. Check --model, --parallel and the sign of the current.";
        }
    }

    /// <summary>Each ± is one sigma.</summary>
    public static IReadOnlyList<string> Row(CellReport cell) =>
    [
        Name(cell.Cell, cell.Label),
        Word(cell.Status),
        $"{100 * cell.Soc:F1} ± {100 * cell.SocSigma:F1}",
        $"{100 * cell.Soh:F1} ± {100 * cell.SohSigma:F1}",
        $"{cell.CapacityAh:G4} ± {cell.CapacitySigmaAh:0.###}",
        cell.ResistanceGrowth is { } growth ? $"{growth:+0%;-0%;0%}" : "-",
        DaysTo80(cell.Trend),
        $"{cell.Drift:F2}",
    ];

    public static IReadOnlyList<string> Row(Alert alert) =>
    [
        $"{alert.TestTimeS:F0}",
        alert.Cell is { } cell ? Name(cell, alert.Label) : "pack",
        Word(alert.Kind),
        Word(alert.Severity),
        Word(alert.State),
        alert.Message,
    ];

    public static string Name(int cell, string? label) => label is null ? $"{cell}" : $"{cell} ({label})";

    public static string Word<T>(T value)
        where T : struct, Enum => value.ToString().ToLowerInvariant();

    private static string DaysTo80(HealthTrend? trend) => trend switch
    {
        null => "-",
        { DaysTo80: 0 } => "reached",
        { DaysTo80: { } days, DaysTo80High: { } high } => $"{days:F0} ({trend.DaysTo80Low:F0} to {high:F0})",
        { DaysTo80: { } days } => $"{days:F0} (at least {trend.DaysTo80Low:F0})",
        { DaysTo80Low: { } low } => $"at least {low:F0}",
        _ => "not in sight",
    };

    private static string Energy(double wattHours) => wattHours < 1000 ? $"{wattHours:G3} Wh" : $"{wattHours / 1000:0.0#} kWh";

    private static string Duration(double seconds) => seconds switch
    {
        < 2 * 3600 => $"{seconds / 60:0.#} minutes",
        < 2 * 86_400 => $"{seconds / 3600:0.#} hours",
        _ => $"{seconds / 86_400:0.#} days",
    };
}
