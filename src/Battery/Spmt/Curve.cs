namespace FleetTwin.Battery.Spmt;

/// <summary>The term a·tanh((x − centre)/width).</summary>
internal sealed record TanhTerm(double Amplitude, double Centre, double Width);

/// <summary>The term a·x^exponent.</summary>
internal sealed record PowerTerm(double Amplitude, double Exponent);

/// <summary>The term a·exp(rate·x).</summary>
internal sealed record ExponentialTerm(double Amplitude, double Rate);

/// <summary>A point of a table that is interpolated linearly and held level beyond its ends.</summary>
internal sealed record CurvePoint(double X, double Y);

/// <summary>A material property as a sum of the forms in which such properties are published. A part left out counts as zero.</summary>
internal sealed record Curve
{
    // Published fits have about ten terms and measured tables a few thousand points.
    private const int MaxTerms = 100;
    private const int MaxPoints = 20_000;

    /// <summary>Coefficients, from the constant upwards.</summary>
    public double[] Polynomial { get; init; } = [];

    public PowerTerm[] Powers { get; init; } = [];

    public ExponentialTerm[] Exponentials { get; init; } = [];

    public TanhTerm[] Tanhs { get; init; } = [];

    public CurvePoint[] Table { get; init; } = [];

    public double At(double x) => At(x, out _);

    public double At(double x, out double slope)
    {
        var value = Interpolate(x, out slope);
        double polynomial = 0, polynomialSlope = 0;
        for (var power = Polynomial.Length - 1; power >= 0; power--)
        {
            polynomialSlope = (polynomialSlope * x) + polynomial;
            polynomial = (polynomial * x) + Polynomial[power];
        }

        foreach (var (amplitude, exponent) in Powers)
        {
            var term = amplitude * Math.Pow(x, exponent);
            value += term;
            slope += exponent * term / x;
        }

        foreach (var (amplitude, rate) in Exponentials)
        {
            var term = amplitude * Math.Exp(rate * x);
            value += term;
            slope += rate * term;
        }

        foreach (var (amplitude, centre, width) in Tanhs)
        {
            // By way of exp, which costs a third of Math.Tanh; the DFN spends most of its time here.
            var tanh = 1 - (2 / (Math.Exp(2 * (x - centre) / width) + 1));
            value += amplitude * tanh;
            slope += amplitude * (1 - (tanh * tanh)) / width;
        }

        slope += polynomialSlope;
        return value + polynomial;
    }

    /// <summary>Why the curve cannot be evaluated, or null when it can.</summary>
    public string? Flaw()
    {
        if (Polynomial.Length + Powers.Length + Exponentials.Length + Tanhs.Length > MaxTerms || Table.Length > MaxPoints)
        {
            return $"may have at most {MaxTerms} terms and {MaxPoints} points";
        }

        if (Powers.Concat<object>(Exponentials).Concat(Tanhs).Concat(Table).Any(part => part is null) || Tanhs.Any(term => term.Width == 0))
        {
            return "must hold no null, and no tanh term of width 0";
        }

        return Table.Zip(Table.Skip(1)).All(pair => pair.First.X < pair.Second.X) ? null : "must have a table whose x rises from point to point";
    }

    private double Interpolate(double x, out double slope)
    {
        slope = 0;
        if (Table.Length == 0)
        {
            return 0;
        }

        var (low, high) = (0, Table.Length - 1);
        if (!(x > Table[low].X && x < Table[high].X))
        {
            return Table[x >= Table[high].X ? high : low].Y;
        }

        while (high - low > 1)
        {
            var middle = (low + high) / 2;
            (low, high) = Table[middle].X <= x ? (middle, high) : (low, middle);
        }

        slope = (Table[high].Y - Table[low].Y) / (Table[high].X - Table[low].X);
        return Table[low].Y + (slope * (x - Table[low].X));
    }
}
