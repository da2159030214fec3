using FleetTwin.Battery.Models;
using FleetTwin.Contracts.Models;
using FleetTwin.Dashboard.Display;

namespace FleetTwin.Dashboard.Models;

internal static class ModelWords
{
    public static string Origin(ModelEntry model) => model.BuiltIn ? "built in" : model.Fleet is null ? "uploaded" : $"uploaded for {model.Fleet}";

    /// <summary>The signals that an operator knows get their names and units. The rest are a model's inner states.</summary>
    public static (string Name, string Range) Describe(SignalRange range) => range.Signal switch
    {
        Signals.Current => ("Current", $"{Show.Amount(range.Min, "A")} to {Show.Amount(range.Max, "A")}"),
        Signals.Temperature => ("Temperature", $"{Show.Celsius(range.Min)} to {Show.Celsius(range.Max)}"),
        Signals.Soc => ("SoC", $"{Show.Percent(range.Min, 0)} to {Show.Percent(range.Max, 0)}"),
        Signals.Soh => ("SoH", $"{Show.Percent(range.Min, 0)} to {Show.Percent(range.Max, 0)}"),
        _ => (range.Signal, $"{Show.Amount(range.Min)} to {Show.Amount(range.Max)}"),
    };
}
