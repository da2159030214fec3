namespace FleetTwin.Battery.Models.Circuits;

/// <summary>Interpolation between rising knots.</summary>
internal static class Knots
{
    /// <summary>The interval that holds x, or the nearest, and x's share of the way along it. There must be two knots.</summary>
    public static (int Index, double Share) Locate(ReadOnlySpan<double> knots, double x)
    {
        var found = knots.BinarySearch(x);
        var index = Math.Clamp(found >= 0 ? found : ~found - 1, 0, knots.Length - 2);
        return (index, (x - knots[index]) / (knots[index + 1] - knots[index]));
    }

    /// <summary>Straight lines, level beyond the ends. A single value holds everywhere.</summary>
    public static double Linear(ReadOnlySpan<double> knots, IReadOnlyList<double> values, double x)
    {
        if (values.Count == 1)
        {
            return values[0];
        }

        var (index, share) = Locate(knots, x);
        return double.Lerp(values[index], values[index + 1], Math.Clamp(share, 0, 1));
    }

    /// <summary>The Fritsch-Butland cubic, which rises wherever the values do, continued straight beyond the ends.</summary>
    public static Func<double, double> MonotoneCubic(double[] knots, double[] values)
    {
        var chords = knots.Skip(1).Select((knot, i) => (values[i + 1] - values[i]) / (knot - knots[i])).ToArray();
        double[] slopes = [chords[0], .. chords.Zip(chords.Skip(1), (left, right) => left * right > 0 ? 2 * left * right / (left + right) : 0), chords[^1]];
        return x =>
        {
            var (i, t) = Locate(knots, x);
            var bulge = t is > 0 and < 1 ? t * (1 - t) * (((slopes[i] - chords[i]) * (1 - t)) - ((slopes[i + 1] - chords[i]) * t)) : 0;
            return values[i] + ((knots[i + 1] - knots[i]) * ((chords[i] * t) + bulge));
        };
    }
}
