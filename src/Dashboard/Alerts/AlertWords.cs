using FleetTwin.Battery.Drift;
using FleetTwin.Dashboard.Display;

namespace FleetTwin.Dashboard.Alerts;

internal static class AlertWords
{
    public static IReadOnlyList<AlertState> Unresolved { get; } = [AlertState.Open, AlertState.Acknowledged];

    public static string Word(this AlertKind kind) => kind switch
    {
        AlertKind.Leak => "Leak",
        AlertKind.Resistance => "Resistance rise",
        AlertKind.Capacity => "Capacity loss",
        AlertKind.Drift => "Unexplained drift",
        AlertKind.Sensor => "Sensor fault",
        AlertKind.Limit => "Limit crossed",
        AlertKind.Stale => "No data",
        _ => kind.ToString(),
    };

    public static string Subject(this Alert alert) => alert.Cell is { } cell ? Show.Cell(cell, alert.Label) : "Whole pack";

    /// <summary>The message without the advice at its end, which the evidence holds by itself.</summary>
    public static string Finding(this Alert alert) =>
        alert.Message.EndsWith(alert.Evidence.Check, StringComparison.Ordinal) && alert.Message.Length > alert.Evidence.Check.Length
            ? alert.Message[..^alert.Evidence.Check.Length].TrimEnd()
            : alert.Message;

    public static PageVerdict ToVerdict(this Alert alert) => alert.State == AlertState.Resolved
        ? new PageVerdict(Tone.Info, $"Resolved: {alert.Kind.Word().ToLowerInvariant()}", alert.Finding())
        : new PageVerdict(alert.Severity.ToTone(), $"{alert.Severity}: {alert.Kind.Word().ToLowerInvariant()}", alert.Finding());
}
