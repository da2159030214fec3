using System.Globalization;
using FleetTwin.Battery;

namespace FleetTwin.Lab.Simulation;

/// <summary>Reads and checks the numbers that describe a simulation.</summary>
internal static class SimulationInput
{
    /// <summary>Ten years: longer than the simulated cell lasts.</summary>
    public const double MaxDurationS = 3650 * 86_400.0;

    public static void Require(string what, double value, double min, double max)
    {
        if (!(value >= min && value <= max))
        {
            throw new BadInputException($"{what} is {value}. Use a value from {min} to {max}.");
        }
    }

    public static double ParseNumber(string what, string text) =>
        TryParse(text, out var value) ? value : throw new BadInputException($"{what} is \"{text}\", which is not a number. Write it like 12 or 0.05.");

    /// <summary>Seconds, from a number with an optional unit: s, m, h or d.</summary>
    public static double ParseDuration(string what, string text)
    {
        var (number, unitS) = text.Trim() switch
        {
            [.. var start, 's'] => (start, 1),
            [.. var start, 'm'] => (start, 60),
            [.. var start, 'h'] => (start, 3600),
            [.. var start, 'd'] => (start, 86_400),
            var whole => (whole, 1),
        };
        return TryParse(number, out var value)
            ? value * unitS
            : throw new BadInputException($"{what} is \"{text}\", which is not a length of time. Write it like 90s, 15m, 6h or 30d.");
    }

    private static bool TryParse(string text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);
}
