using FleetTwin.Battery.Twins;
using FleetTwin.Dashboard.Display;

namespace FleetTwin.Dashboard.Packs;

/// <summary>A quantity that the heat map can show.</summary>
/// <param name="LeastReach">The scale reaches at least this far from its centre, so that the normal scatter of healthy cells stays pale.</param>
/// <param name="FromZero">Whether the scale rises from zero. Otherwise it spreads both ways from the pack's median.</param>
internal sealed record HeatMetric(string Name, string Title, string Unit, int Decimals, double LeastReach, Func<CellReport, double?> ValueOf, bool FromZero = false)
{
    public static IReadOnlyList<HeatMetric> All { get; } =
    [
        new("drift", "Drift", "", 1, 1.5, cell => cell.Drift, FromZero: true),
        new("soc", "SoC", "%", 1, 3, cell => 100 * cell.Soc),
        new("soh", "SoH", "%", 1, 4, cell => 100 * cell.Soh),
        new("voltage", "Voltage", "V", 3, 0.03, cell => cell.Voltage),
        new("temperature", "Temperature", "°C", 1, 4, cell => cell.Temperature),
    ];

    public static HeatMetric Named(string? name) => All.FirstOrDefault(metric => metric.Name == name, All[0]);

    public string Format(double? value) => Unit == "%" ? Show.Percent(value / 100, Decimals) : Show.Number(value, Decimals, Unit);
}

/// <summary>Maps one pack's values to colours.</summary>
internal sealed record HeatScale(double Centre, double Reach)
{
    public static HeatScale? Of(HeatMetric metric, IEnumerable<CellReport> cells)
    {
        var values = cells.Select(metric.ValueOf).OfType<double>().Order().ToList();
        if (values.Count == 0)
        {
            return null;
        }

        // One runaway score must not wash out the warnings beside it.
        var median = values[values.Count / 2];
        return metric.FromZero ? new HeatScale(0, metric.LeastReach) : new HeatScale(median, Math.Max(metric.LeastReach, Math.Max(median - values[0], values[^1] - median)));
    }

    /// <summary>From -1 at the low end to 1 at the high end.</summary>
    public double HeatOf(double? value) => value is { } known ? Math.Clamp((known - Centre) / Reach, -1, 1) : 0;
}
