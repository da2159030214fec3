using FleetTwin.Battery.Limits;
using FleetTwin.Dashboard.Display;

namespace FleetTwin.Dashboard.Limits;

/// <summary>A what-if's answer in plain words. A bare yes needs a reliable twin and room for its uncertainty.</summary>
internal static class WhatIfVerdict
{
    public static PageVerdict Of(WhatIfResult result) => result switch
    {
        { Feasible: false, FirstViolation: { } violation } =>
            new(Tone.Critical, $"No: it crosses the {Show.Limit(violation.LimitedBy)} limit {When(violation.TimeS)}", violation.Message),
        { Feasible: false } => new(Tone.Critical, "No: it crosses a limit", ""),
        { Reliable: false } => new(Tone.Warning, "Uncertain: within the limits, but do not rely on it", "The best estimate crosses no limit. The reasons for doubt are below."),
        { FeasibleWithMargin: false } => new(Tone.Warning, "Too close to call", "The best estimate crosses no limit, but comes nearer to one than the twin's own uncertainty."),
        _ => new(Tone.Ok, "Yes: it stays within every limit", "That holds with a margin for the twin's uncertainty too."),
    };

    private static string When(double timeS) => timeS > 0 ? $"after {Show.Duration(timeS)}" : "at once";
}
