using System.Xml.Linq;
using FleetTwin.Battery;
using FleetTwin.Lab.Reports;

namespace FleetTwin.Lab.Tests.Reports;

public class HtmlReportTests
{
    [Fact]
    public void Text_stays_text_wherever_it_is_given()
    {
        const string Name = "\"><b>a & b</b>";
        var plot = new LinePlot(Name, Name, Name).Line(Name, [0, 1], [0, 1]).Marker(0.5, Name).Level(0.5, Name);

        var html = new HtmlReport(Name).Heading(Name).Subheading(Name).Text(Name).Note(Name).Code(Name).List([Name])
            .Table([Name], [[Name]], Name).Plot(plot).ToHtml();

        Assert.DoesNotContain("<b>", html);
        Assert.Equal(Name, Body(html).Descendants("td").Single().Value);
        Assert.Equal(Name, Body(html).Descendants("svg").First().Attribute("aria-label")?.Value);
    }

    [Fact]
    public void A_long_series_is_thinned_and_keeps_its_spikes_and_its_gap()
    {
        var x = Enumerable.Range(0, 200_000).Select(i => (double)i).ToArray();
        var y = x.Select(Math.Sin).ToArray();
        (y[12_345], y[150_001]) = (9, -9);
        Array.Fill(y, double.NaN, 80_000, 5_000);

        var runs = Decimation.Runs(new LinePlot("", "", "").Line("", x, y).Series[0], columns: 500);

        Assert.Equal([(0, 79_999), (85_000, 199_999)], runs.Select(run => (run[0], run[^1])));
        Assert.Contains(12_345, runs[0]);
        Assert.Contains(150_001, runs[1]);
        Assert.InRange(runs.Sum(run => run.Count), 1000, 2004);
    }

    [Theory]
    [InlineData]
    [InlineData(3.7)]
    [InlineData(0.0, 0.0)]
    [InlineData(double.NaN, double.NaN)]
    [InlineData(1.0, double.PositiveInfinity, double.MinValue, double.MaxValue)]
    public void A_series_with_no_range_still_gives_a_picture(params double[] values)
    {
        var html = new HtmlReport("").Plot(new LinePlot("", "", "").Line("", values, values).Band("", values, values, values)).ToHtml();

        Assert.DoesNotContain("NaN", html);
        Assert.DoesNotContain("Infinity", html);
        Assert.InRange(Body(html).Descendants("text").Count(), 6, 24);
    }

    [Fact]
    public void Ticks_fall_on_round_numbers()
    {
        var axis = PlotAxis.Covering([-0.31, 0.42], margin: 0, from: 0, to: 73);

        Assert.Equal(["−0.2", "0.0", "0.2", "0.4"], axis.Ticks(5).Select(tick => tick.Label));
        Assert.Equal(31, axis.Position(0), 9);
    }

    [Fact]
    public void A_missing_folder_is_named()
    {
        using var folder = new TempFolder();

        var error = Assert.Throws<BadInputException>(() => new HtmlReport("").Save(folder.PathOf("absent/report.html")));

        Assert.Contains("absent does not exist", error.Message);
    }

    private static XElement Body(string html) =>
        XElement.Parse(html[html.IndexOf("<body>", StringComparison.Ordinal)..html.IndexOf("</html>", StringComparison.Ordinal)]);
}
