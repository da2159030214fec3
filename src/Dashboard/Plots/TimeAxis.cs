using FleetTwin.Battery;

namespace FleetTwin.Dashboard.Plots;

internal static class TimeAxis
{
    public static double Position(DateTime utc) => Math.Round(UnixTime.ToSeconds(utc) * 1000);

    public static DateTime TimeAt(double position) => UnixTime.ToUtc(Math.Round(position) / 1000);

    /// <summary>Puts plots on one time axis, which spans their data, and marks the events that lie on it.</summary>
    public static IReadOnlyList<Plot> Align(IEnumerable<Plot> plots, IEnumerable<Mark> events)
    {
        var drawn = plots.Where(plot => plot.HasData).ToList();
        var times = drawn.SelectMany(plot => plot.Series).SelectMany(series => series.X).DefaultIfEmpty().ToList();
        var (from, to) = (times.Min(), times.Max());
        var marks = events.Where(mark => mark.At >= from && mark.At <= to).ToList();
        return [.. drawn.Select(plot => plot with { XRange = from < to ? [from, to] : null, Events = marks })];
    }
}
