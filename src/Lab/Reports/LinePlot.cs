namespace FleetTwin.Lab.Reports;

internal enum SeriesStyle
{
    Solid,
    Dashed,
    Points,
    Band,
}

/// <summary>One thing drawn in a plot. <paramref name="Upper"/> is <paramref name="Y"/> itself except in a band.</summary>
internal sealed record PlotSeries(string Name, SeriesStyle Style, string Colour, IReadOnlyList<double> X, IReadOnlyList<double> Y, IReadOnlyList<double> Upper);

internal readonly record struct PlotRule(double At, string Label);

/// <summary>
/// A plot for an <see cref="HtmlReport"/>. Axis labels carry their unit, as in "Voltage / V". A value that is not finite
/// leaves a gap. A series may be of any length: it is thinned to the width of the plot and keeps its extremes.
/// A series with an empty name stays out of the legend.
/// </summary>
internal sealed class LinePlot(string title, string xLabel, string yLabel)
{
    private readonly List<PlotSeries> _series = [];
    private readonly List<PlotRule> _markers = [];
    private readonly List<PlotRule> _levels = [];
    private int _coloursUsed;

    public string Title => title;

    public string XLabel => xLabel;

    public string YLabel => yLabel;

    /// <summary>In units of which the width has 920.</summary>
    public int Height { get; init; } = 300;

    /// <summary>Fixes the vertical axis, so that an outlier cannot flatten the rest. What lies outside is cut off.</summary>
    public (double Min, double Max)? YRange { get; init; }

    public IReadOnlyList<PlotSeries> Series => _series;

    public IReadOnlyList<PlotRule> Markers => _markers;

    public IReadOnlyList<PlotRule> Levels => _levels;

    /// <summary>A line in the next colour, or in <paramref name="colour"/> (from 0) to match another series or plot.</summary>
    public LinePlot Line(string name, IReadOnlyList<double> x, IReadOnlyList<double> y, bool dashed = false, int? colour = null) =>
        Add(new(name, dashed ? SeriesStyle.Dashed : SeriesStyle.Solid, ColourClass(colour ?? _coloursUsed++), x, y, y));

    /// <summary>A line in the colour of the text, for the measurement that the other lines are judged by.</summary>
    public LinePlot Reference(string name, IReadOnlyList<double> x, IReadOnlyList<double> y) =>
        Add(new(name, SeriesStyle.Solid, "ink", x, y, y));

    public LinePlot Points(string name, IReadOnlyList<double> x, IReadOnlyList<double> y, int? colour = null) =>
        Add(new(name, SeriesStyle.Points, ColourClass(colour ?? _coloursUsed++), x, y, y));

    /// <summary>A shaded range, by default in the colour of the line added last.</summary>
    public LinePlot Band(string name, IReadOnlyList<double> x, IReadOnlyList<double> lower, IReadOnlyList<double> upper, int? colour = null) =>
        Add(new(name, SeriesStyle.Band, ColourClass(colour ?? Math.Max(0, _coloursUsed - 1)), x, lower, upper));

    /// <summary>A vertical line at an event.</summary>
    public LinePlot Marker(double x, string label) => Add(_markers, new(x, label));

    /// <summary>A horizontal line at a limit.</summary>
    public LinePlot Level(double y, string label) => Add(_levels, new(y, label));

    private static string ColourClass(int colour) => $"c{colour % ReportStyle.Colours}";

    private LinePlot Add(PlotSeries series)
    {
        if (series.Y.Count != series.X.Count || series.Upper.Count != series.X.Count)
        {
            throw new ArgumentException($"The coordinates of the series \"{series.Name}\" differ in length.", nameof(series));
        }

        _series.Add(series);
        return this;
    }

    private LinePlot Add(List<PlotRule> rules, PlotRule rule)
    {
        if (double.IsFinite(rule.At))
        {
            rules.Add(rule);
        }

        return this;
    }
}
