using System.Globalization;
using System.Text;
using static FleetTwin.Lab.Reports.HtmlReport;

namespace FleetTwin.Lab.Reports;

/// <summary>Writes a <see cref="LinePlot"/> as a figure with a legend and an inline SVG picture.</summary>
internal sealed class PlotWriter
{
    private const int Width = 920;
    private const int Left = 72;
    private const int Right = Width - 20;
    private const int Top = 10;
    private const int BottomMargin = 46;
    private const int LineHeight = 15;

    // Labels of markers take turns among this many lines; one that finds no room is left to its tooltip.
    private const int LabelLines = 4;
    private const double CharacterWidth = 7;

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    private readonly LinePlot _plot;
    private readonly StringBuilder _html;
    private readonly PlotAxis _x;
    private readonly PlotAxis _y;
    private readonly int _bottom;

    private PlotWriter(LinePlot plot, StringBuilder html)
    {
        (_plot, _html, _bottom) = (plot, html, plot.Height - BottomMargin);
        var hasPoints = plot.Series.Any(series => series.Style == SeriesStyle.Points);
        var xs = plot.Series.SelectMany(series => series.X).Concat(plot.Markers.Select(marker => marker.At));
        var ys = plot.Series
            .SelectMany(series => series.Style == SeriesStyle.Band ? series.Y.Concat(series.Upper) : series.Y)
            .Concat(plot.Levels.Select(level => level.At));
        _x = PlotAxis.Covering(xs, hasPoints ? 0.02 : 0, Left, Right);
        _y = plot.YRange is var (min, max) ? PlotAxis.Covering([min, max], 0, _bottom, Top) : PlotAxis.Covering(ys, 0.06, _bottom, Top);
    }

    public static void Write(LinePlot plot, StringBuilder html) => new PlotWriter(plot, html).WriteFigure();

    private static string StyleClass(PlotSeries series) => $"{series.Style.ToString().ToLowerInvariant()} {series.Colour}";

    private void WriteFigure()
    {
        _html.Append(Invariant, $"<figure><figcaption>{Escape(_plot.Title)}</figcaption>\n<ul class=\"legend\">");
        foreach (var series in _plot.Series.Where(series => series.Name.Length > 0))
        {
            _html.Append(Invariant, $"<li><i class=\"{StyleClass(series)}\"></i>{Escape(series.Name)}</li>");
        }

        _html.Append(Invariant, $"</ul>\n<div class=\"scroll\"><svg class=\"plot\" viewBox=\"0 0 {Width} {_plot.Height}\" role=\"img\" aria-label=\"{Escape(_plot.Title)}\">\n");
        WriteAxes();

        // An inner picture clips what lies off the scale, and needs no id that is unique in the page.
        var (width, height) = (Right - Left, _bottom - Top);
        _html.Append(Invariant, $"<svg x=\"{Left}\" y=\"{Top}\" width=\"{width}\" height=\"{height}\" viewBox=\"{Left} {Top} {width} {height}\">\n");
        foreach (var series in _plot.Series.OrderBy(series => series.Style != SeriesStyle.Band))
        {
            WriteSeries(series);
        }

        WriteLevels();
        WriteMarkers();
        _html.Append("</svg></svg></div></figure>\n");
    }

    private void WriteAxes()
    {
        foreach (var (x, label) in _x.Ticks(10))
        {
            _html.Append(Invariant, $"<path class=\"grid\" d=\"M{x:0.#} {Top}V{_bottom}\"/>");
            _html.Append(Invariant, $"<text x=\"{x:0.#}\" y=\"{_bottom + 18}\" text-anchor=\"middle\">{label}</text>\n");
        }

        foreach (var (y, label) in _y.Ticks(Math.Max(4, (_bottom - Top) / 30)))
        {
            _html.Append(Invariant, $"<path class=\"grid\" d=\"M{Left} {y:0.#}H{Right}\"/>");
            _html.Append(Invariant, $"<text x=\"{Left - 7}\" y=\"{y + 4:0.#}\" text-anchor=\"end\">{label}</text>\n");
        }

        _html.Append(Invariant, $"<path class=\"frame\" d=\"M{Left} {Top}V{_bottom}H{Right}\"/>\n");
        _html.Append(Invariant, $"<text x=\"{(Left + Right) / 2}\" y=\"{_plot.Height - 7}\" text-anchor=\"middle\">{Escape(_plot.XLabel)}</text>\n");
        _html.Append(Invariant, $"<text transform=\"translate(14 {(Top + _bottom) / 2}) rotate(-90)\" text-anchor=\"middle\">{Escape(_plot.YLabel)}</text>\n");
    }

    private void WriteSeries(PlotSeries series)
    {
        _html.Append(Invariant, $"<path class=\"{StyleClass(series)}\" d=\"");
        foreach (var run in Decimation.Runs(series, Right - Left))
        {
            for (var i = 0; i < run.Count; i++)
            {
                WritePoint(i == 0 || series.Style == SeriesStyle.Points ? 'M' : 'L', series.X[run[i]], series.Y[run[i]]);

                // A stroke of no length shows as a dot.
                _html.Append(run.Count == 1 || series.Style == SeriesStyle.Points ? "h0" : "");
            }

            for (var i = run.Count - 1; i >= 0 && series.Style == SeriesStyle.Band; i--)
            {
                WritePoint('L', series.X[run[i]], series.Upper[run[i]]);
            }
        }

        _html.Append(Invariant, $"\"><title>{Escape(series.Name)}</title></path>\n");
    }

    private void WritePoint(char command, double x, double y) => _html.Append(Invariant, $"{command}{_x.Position(x):0.#} {_y.Position(y):0.#}");

    private void WriteLevels()
    {
        foreach (var level in _plot.Levels)
        {
            var y = _y.Position(level.At);
            var labelY = y < Top + LineHeight ? y + LineHeight : y - 4;
            _html.Append(Invariant, $"<path class=\"rule\" d=\"M{Left} {y:0.#}H{Right}\"/>");
            _html.Append(Invariant, $"<text class=\"flag\" x=\"{Right - 4}\" y=\"{labelY:0.#}\" text-anchor=\"end\">{Escape(level.Label)}</text>\n");
        }
    }

    private void WriteMarkers()
    {
        var lineEnds = new double[LabelLines];
        foreach (var marker in _plot.Markers.OrderBy(marker => marker.At))
        {
            var x = _x.Position(marker.At);
            _html.Append(Invariant, $"<path class=\"rule\" d=\"M{x:0.#} {Top}V{_bottom}\"><title>{Escape(marker.Label)}</title></path>\n");
            var width = marker.Label.Length * CharacterWidth;
            var start = x + 4 + width <= Right ? x + 4 : Math.Max(Left, x - 4 - width);
            var line = Array.FindIndex(lineEnds, end => end <= start);
            if (line >= 0)
            {
                lineEnds[line] = start + width;
                _html.Append(Invariant, $"<text class=\"flag\" x=\"{start:0.#}\" y=\"{Top + (LineHeight * (line + 1))}\">{Escape(marker.Label)}</text>\n");
            }
        }
    }
}
