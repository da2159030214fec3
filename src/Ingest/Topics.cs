using FleetTwin.Contracts;
using FleetTwin.Ingest.Payloads;

namespace FleetTwin.Ingest;

/// <summary>FleetTwin's own topics: <c>fleettwin/v1/{fleet}/{pack}/{kind}</c>.</summary>
internal static class Topics
{
    public const string AllTelemetry = Root + "+/+" + TelemetrySuffix;

    private const string Root = "fleettwin/v1/";
    private const string TelemetrySuffix = "/telemetry";
    private const string AlertsSuffix = "/alerts";

    public static string Telemetry(PackId pack) => $"{Root}{pack}{TelemetrySuffix}";

    public static string Alerts(PackId pack) => $"{Root}{pack}{AlertsSuffix}";

    public static bool IsAlerts(string topic) => topic.StartsWith(Root, StringComparison.Ordinal) && topic.EndsWith(AlertsSuffix, StringComparison.Ordinal);

    /// <summary>Whether the sender meant one of these topics, however it is misspelt after the first word.</summary>
    public static bool IsOurs(string topic) => topic.AsSpan().TrimStart('/').StartsWith("fleettwin/", StringComparison.OrdinalIgnoreCase);

    /// <summary>The one fleet that a topic or a filter is confined to, if any.</summary>
    public static string? FleetOf(string topic) =>
        topic.Split('/', 4) is ["fleettwin", "v1", var fleet, _] && PackId.IsValidName(fleet) ? fleet : null;

    /// <exception cref="RefusedException">It is not a telemetry topic, or a name in it is not valid.</exception>
    public static PackId ParseTelemetry(string topic)
    {
        if (topic.Split('/', 6) is not ["fleettwin", "v1", var fleet, var pack, "telemetry"])
        {
            throw new RefusedException(
                RefusalCodes.BadTopic, $"Nothing reads this topic. Publish on {Root}FLEET/PACK{TelemetrySuffix}, or add a mapping for it to the configuration.");
        }

        return FrameGate.CheckNames(fleet, pack);
    }

    public static bool IsValidFilter(string? filter) =>
        filter is { Length: > 0 and <= 1024 }
        && !filter.Contains('\0')
        && !filter.AsSpan(..^1).Contains('#')
        && filter.Split('/').All(level => level is "+" or "#" || !level.AsSpan().ContainsAny('+', '#'));
}
