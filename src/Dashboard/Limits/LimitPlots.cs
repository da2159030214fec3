using FleetTwin.Battery.Limits;
using FleetTwin.Dashboard.Display;
using FleetTwin.Dashboard.Plots;

namespace FleetTwin.Dashboard.Limits;

internal static class LimitPlots
{
    public static Plot ByHorizon(IReadOnlyList<PowerLimits> limits)
    {
        var (unit, watts) = limits.Max(one => Math.Max(one.Discharge.PowerW, one.Charge.PowerW)) >= 10_000 ? ("kW", 1000) : ("W", 1);
        var data = new PlotData<PowerLimits>(limits, one => one.HorizonS);
        return new Plot("Power limit", unit, [data.Line("Discharge", one => one.Discharge.PowerW / watts), data.Line("Charge", one => one.Charge.PowerW / watts, Stroke.Dashed)])
        {
            XTitle = "Held for",
            LogX = true,
            XTicks = [.. limits.Select(one => new Mark(one.HorizonS, Show.Duration(one.HorizonS)))],
        };
    }

    /// <summary>The voltage first, then the other quantities that have limits.</summary>
    public static IReadOnlyList<Plot> Of(WhatIfResult result, bool asPack)
    {
        var (axis, seconds) = result.Trace.Select(point => point.TimeS).DefaultIfEmpty().Max() switch
        {
            > 4 * 3600 => ("Time (h)", 3600),
            > 600 => ("Time (min)", 60),
            _ => ("Time (s)", 1),
        };
        var data = new PlotData<WhatIfPoint>(result.Trace, point => point.TimeS / seconds);
        var limits = result.Limits;
        Mark[] events = result.FirstViolation is { } violation ? [new Mark(violation.TimeS / seconds, $"First {Show.Limit(violation.LimitedBy)} violation")] : [];
        Plot[] plots =
        [
            new("Cell voltage", "V", [data.Line("Voltage", point => point.Voltage)])
            {
                Levels = [.. Level(limits.MinVoltage, "Lowest allowed"), .. Level(limits.MaxVoltage, "Highest allowed")],
                Caption = asPack ? "At each moment, the cell nearest to a voltage limit." : null,
            },
            new("Current", "A", [data.Line("Current", point => point.CurrentA)]) { Caption = "Positive charges." },
            new("State of charge", "%", [data.Line("SoC", point => 100 * point.Soc)]),
            new("Temperature", "°C", [data.Line("Temperature", point => point.Temperature)]),
        ];
        return [.. plots.Select(plot => plot with { XTitle = axis, Events = events })];
    }

    private static Mark[] Level(double? volts, string label) => volts is { } at ? [new Mark(at, $"{label}, {Show.Volts(at)}")] : [];
}
