using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace FleetTwin.Cli;

/// <summary><c>--speed N|max</c>, where max is infinity.</summary>
internal static class SpeedOption
{
    public static Option<double?> Create() => new("--speed") { Description = "Times real time, or max (the default).", HelpName = "N|max", CustomParser = Parse };

    private static double? Parse(ArgumentResult argument)
    {
        var text = argument.Tokens[0].Value;
        if (text == "max")
        {
            return double.PositiveInfinity;
        }

        if (!double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var factor) || factor is not > 0)
        {
            argument.AddError($"--speed takes a number above 0 or max, not \"{text}\".");
        }

        return factor;
    }
}
