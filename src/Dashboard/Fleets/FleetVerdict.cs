using FleetTwin.Contracts.Fleets;
using FleetTwin.Dashboard.Display;

namespace FleetTwin.Dashboard.Fleets;

/// <summary>Whether the fleet is well, in one line. Only packs that report and are learned count as well.</summary>
internal static class FleetVerdict
{
    // Figures that trail the telemetry by longer than this may be missing an alert.
    private const double LongestLagS = 60;

    public static PageVerdict Of(FleetSummary fleet)
    {
        var packs = fleet.PacksByStatus;
        var troubled = packs.Critical + packs.Warning;
        var detail = Detail(fleet);
        return fleet switch
        {
            { CriticalAlerts: > 0 } => new(Tone.Critical, $"Act now: {Show.Count(fleet.CriticalAlerts, "critical alert")}", detail),
            _ when troubled > 0 => new(packs.Critical > 0 ? Tone.Critical : Tone.Warning, $"{Some(troubled, fleet)} {(troubled == 1 ? "needs" : "need")} attention", detail),
            _ when packs.Stale > 0 => new(Tone.Stale, $"{Some(packs.Stale, fleet)} {(packs.Stale == 1 ? "has" : "have")} stopped reporting", detail),
            { LagS: > LongestLagS } => new(Tone.Stale, $"The twins are {Show.Duration(Math.Round(fleet.LagS))} behind the telemetry", detail),
            _ when packs.Learning > 0 => new(Tone.Learning, $"No fault found so far: still learning {Some(packs.Learning, fleet)}", detail),
            _ => new(Tone.Ok, fleet.Packs == 1 ? "The pack is well" : $"All {Show.Count(fleet.Packs, "pack")} are well", detail),
        };
    }

    private static string Some(long count, FleetSummary fleet) => $"{Show.Number(count, 0)} of {Show.Count(fleet.Packs, "pack")}";

    private static string Detail(FleetSummary fleet) =>
        $"{Show.Count(fleet.Cells, "cell")} in {Show.Count(fleet.Packs, "pack")}, with {(fleet.OpenAlerts == 0 ? "no open alert" : Show.Count(fleet.OpenAlerts, "open alert"))}."
        + (fleet.PacksByStatus.Stale > 0 ? $" No recent data from {Show.Count(fleet.PacksByStatus.Stale, "pack")}." : "");
}
