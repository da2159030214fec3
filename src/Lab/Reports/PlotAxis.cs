using System.Globalization;

namespace FleetTwin.Lab.Reports;

/// <summary>A linear scale from values to positions in the picture, with ticks at round numbers.</summary>
internal readonly record struct PlotAxis(double Min, double Max, double From, double To)
{
    // Beyond this a range would overflow, and no quantity of a battery comes near it.
    private const double LargestValue = 1e30;

    /// <summary>Covers the finite values, with <paramref name="margin"/> of their span to spare at each end.</summary>
    public static PlotAxis Covering(IEnumerable<double> values, double margin, double from, double to)
    {
        var (min, max) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (var value in values.Where(value => Math.Abs(value) <= LargestValue))
        {
            (min, max) = (Math.Min(min, value), Math.Max(max, value));
        }

        if (min > max)
        {
            return new(0, 1, from, to);
        }

        var size = Math.Max(Math.Abs(min), Math.Abs(max));
        var isFlat = max - min <= 1e-11 * Math.Max(size, 1e-3);
        var spare = isFlat ? (size > 1e-9 ? 0.05 * size : 1) : margin * (max - min);
        return new(min - spare, max + spare, from, to);
    }

    /// <summary>Values far off the scale are held near it, since browsers drop a path with huge coordinates.</summary>
    public double Position(double value) => From + ((To - From) * Math.Clamp((value - Min) / (Max - Min), -10, 11));

    public IEnumerable<(double Position, string Label)> Ticks(int atMost)
    {
        var rough = (Max - Min) / atMost;
        var decade = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        var step = decade * (rough / decade) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 };
        var decimals = (int)Math.Max(0, -Math.Floor(Math.Log10(step) + 1e-9));
        var format = decimals > 6 || step >= 1e7 ? "G4" : $"F{decimals}";
        for (var index = (long)Math.Ceiling((Min / step) - 1e-9); index <= (Max / step) + 1e-9; index++)
        {
            yield return (Position(index * step), (index * step).ToString(format, CultureInfo.InvariantCulture).Replace('-', '−'));
        }
    }
}
