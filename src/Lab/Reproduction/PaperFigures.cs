namespace FleetTwin.Lab.Reproduction;

/// <summary>A row of the paper's tables: the RMSE of the physical model, of HYBRID-1 and of HYBRID-2 over it.</summary>
internal readonly record struct TableRow(double PhysicsMv, double Net1Mv, double Net2Mv)
{
    public static TableRow None { get; } = new(double.NaN, double.NaN, double.NaN);
}

/// <summary>The paper's published figures, to print beside ours. Nothing is computed from them.</summary>
internal static class PaperFigures
{
    public const string Citation =
        "H. Tu, S. Moura, Y. Wang and H. Fang, “Integrating Physics-Based Modeling with Machine Learning for Lithium-Ion Batteries”, Applied Energy";

    /// <summary>The neurons in each of the two hidden layers of the paper's hybrids.</summary>
    public const int HiddenWidth = 32;

    /// <summary>The paper gives AA-NDCNet-1's error only as a plot, and as almost always below this.</summary>
    public const double AgingBoundMv = 20;

    /// <summary>The paper's SC04 is listed as SC03, the EPA schedule that it appears to mean.</summary>
    public static IReadOnlyDictionary<string, TableRow> Spmt { get; } = new Dictionary<string, TableRow>
    {
        ["0.2C"] = new(5.80, 2.53, 2.86),
        ["1C"] = new(20.34, 4.29, 3.36),
        ["2C"] = new(31.80, 6.23, 5.56),
        ["4C"] = new(62.48, 5.90, 4.55),
        ["6C"] = new(106.38, 4.64, 3.73),
        ["8C"] = new(157.58, 4.24, 3.81),
        ["10C"] = new(212.65, 4.93, 3.41),
        ["US06"] = new(30.18, 9.51, 10.71),
        ["LA92"] = new(23.54, 9.83, 7.17),
        ["0.5C"] = new(11.12, 4.65, 5.07),
        ["3C"] = new(44.91, 9.06, 6.03),
        ["5C"] = new(83.31, 4.99, 4.38),
        ["7C"] = new(131.25, 5.46, 3.49),
        ["9C"] = new(184.78, 4.61, 4.38),
        ["UDDS"] = new(27.68, 10.23, 8.73),
        ["SC03"] = new(26.27, 8.82, 9.77),
    };

    /// <summary>The rows for which the public data has a like load.</summary>
    public static IReadOnlyDictionary<string, TableRow> Ndc { get; } = new Dictionary<string, TableRow>
    {
        ["1C"] = new(20.47, 3.56, 3.96),
        ["2C"] = new(68.77, 5.05, 4.80),
        ["US06"] = new(33.70, 8.67, 9.24),
        ["3C"] = new(112.67, 11.25, 14.05),
        ["4C"] = new(150.63, 10.87, 10.72),
        ["UDDS"] = new(32.92, 10.96, 10.85),
        ["LA92"] = new(28.36, 9.30, 8.60),
    };
}
