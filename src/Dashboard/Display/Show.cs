using System.Globalization;
using FleetTwin.Battery.Limits;

namespace FleetTwin.Dashboard.Display;

/// <summary>Values as the pages write them: with their units, and a dash for what is not known.</summary>
internal static class Show
{
    public const string Unknown = "–";

    /// <summary>Uncertainty is always shown as this many standard deviations, which is about 95%.</summary>
    public const double Sigmas = 2;

    // At two of these either way, the range spans a cell's whole life, so such an SoH is only the starting guess.
    private const double VagueSohSigma = 0.1;

    public static string Number(double? value, int decimals, string unit = "") => value is { } known
        ? $"{(Math.Round(known, decimals) + 0.0).ToString($"N{decimals}", CultureInfo.InvariantCulture).Replace('-', '−')} {unit}".TrimEnd()
        : Unknown;

    /// <summary>To at least three significant digits, for values that are small in a coin cell and large in a rack.</summary>
    public static string Amount(double? value, string unit = "") =>
        Number(value, value is { } known and not 0 ? Math.Clamp(2 - (int)Math.Floor(Math.Log10(Math.Abs(known))), 0, 6) : 0, unit);

    public static string Percent(double? fraction, int decimals = 1) => fraction is null ? Unknown : $"{Number(fraction * 100, decimals)}%";

    public static string PlusMinus(double fractionSigma) => $"± {Percent(Sigmas * fractionSigma)}";

    public static bool IsSohKnown(double sigma) => sigma < VagueSohSigma;

    public static string Soh(double? soh, double? sigma) => sigma is { } known && IsSohKnown(known) ? Percent(soh) : Unknown;

    public static string Volts(double? volts) => Number(volts, 3, "V");

    public static string Celsius(double? degrees) => Number(degrees, 1, "°C");

    public static string Watts(double watts) => Prefixed(watts, "W");

    public static string WattHours(double wattHours) => Prefixed(wattHours, "Wh");

    public static string Count(long count, string noun) => $"{Number(count, 0)} {noun}{(count == 1 ? "" : "s")}";

    public static string Time(DateTime? utc) => utc?.ToString("yyyy-MM-dd HH:mm:ss 'UTC'", CultureInfo.InvariantCulture) ?? Unknown;

    public static string Duration(double seconds) => seconds switch
    {
        < 120 => $"{seconds:0.##} s",
        < 2 * 3600 => $"{seconds / 60:0.#} min",
        < 2 * 86_400 => $"{seconds / 3600:0.#} h",
        _ => $"{seconds / 86_400:#,0.#} days",
    };

    public static string Ago(TimeSpan age) => age.TotalSeconds switch
    {
        < -60 => "in the future",
        < 1 => "just now",
        < 120 => $"{age.TotalSeconds:0} s ago",
        < 2 * 3600 => $"{age.TotalMinutes:0} min ago",
        < 2 * 86_400 => $"{age.TotalHours:0} h ago",
        _ => $"{age.TotalDays:#,0} days ago",
    };

    public static string Cell(int cell, string? label) => string.IsNullOrWhiteSpace(label) ? $"Cell {cell}" : $"Cell {cell} ({label})";

    public static string Limit(LimitKind kind) => kind == LimitKind.Soc ? "SoC" : kind.ToString().ToLowerInvariant();

    private static string Prefixed(double value, string unit) => Math.Abs(value) switch
    {
        >= 1e6 => Amount(value / 1e6, $"M{unit}"),
        >= 1e3 => Amount(value / 1e3, $"k{unit}"),
        _ => Amount(value, unit),
    };
}
