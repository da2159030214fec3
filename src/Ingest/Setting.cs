using System.Diagnostics.CodeAnalysis;
using FleetTwin.Battery;

namespace FleetTwin.Ingest;

/// <summary>Checks of configuration values, with errors that name the key.</summary>
internal static class Setting
{
    public static BadInputException Bad(string key, string problem) => new($"The setting {key} {problem}.");

    public static void Require([DoesNotReturnIf(false)] bool holds, string key, string problem)
    {
        if (!holds)
        {
            throw Bad(key, problem);
        }
    }

    public static void InRange(string key, double? value, double min, double max) =>
        Require(value is null || (value >= min && value <= max), key, $"is {value}, and must be from {min} to {max}");
}
