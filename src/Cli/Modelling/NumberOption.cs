using System.CommandLine;
using System.Globalization;

namespace FleetTwin.Cli.Modelling;

internal static class NumberOption
{
    /// <summary>An optional number that must lie in a range, which its help states.</summary>
    public static Option<double?> Create(string name, string description, double min, double max) => new(name)
    {
        Description = description,
        HelpName = string.Create(CultureInfo.InvariantCulture, $"{min}..{max}"),
        CustomParser = result =>
        {
            var text = result.Tokens[0].Value;
            if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && value >= min && value <= max)
            {
                return value;
            }

            result.AddError($"{name} is \"{text}\", and must be a number from {min} to {max}.");
            return null;
        },
    };
}
