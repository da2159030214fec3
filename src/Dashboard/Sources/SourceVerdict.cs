using FleetTwin.Contracts.Fleets;
using FleetTwin.Contracts.Telemetry;
using FleetTwin.Dashboard.Display;

namespace FleetTwin.Dashboard.Sources;

internal static class SourceVerdict
{
    // Longer than the interval of any source that can be called live.
    private static readonly TimeSpan Recent = TimeSpan.FromMinutes(10);

    public static PageVerdict Of(IReadOnlyList<SourceSummary> sources, Rejection? lastRefused, DateTime now)
    {
        var rate = $"{Show.Number(sources.Sum(source => source.SamplesPerSecond), 0)} cell samples a second are accepted.";
        return sources.Max(source => source.ReceivedAt) switch
        {
            _ when lastRefused is not null && now - lastRefused.Time < Recent =>
                new(Tone.Warning, "Messages are being refused", $"The last was {Show.Ago(now - lastRefused.Time)}. A refused message changes no twin. {rate}"),
            null => new(Tone.Info, "No telemetry yet", "Send a first message as shown below."),
            { } last when now - last > Recent => new(Tone.Stale, "Nothing is arriving", $"The last message came {Show.Ago(now - last)}."),
            _ => new(Tone.Ok, "Telemetry is arriving", rate),
        };
    }
}
