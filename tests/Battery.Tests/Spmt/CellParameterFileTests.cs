using System.Text.Json.Nodes;
using FleetTwin.Battery.Spmt;

namespace FleetTwin.Battery.Tests.Spmt;

public class CellParameterFileTests
{
    private static readonly string Lco = CellParameterFile.ToJson(LcoCell.Paper);

    [Fact]
    public void A_file_with_a_comment_and_a_byte_order_mark_gives_the_cell_that_was_written()
    {
        using var folder = new TempFolder();

        var cell = CellParameterFile.Load(folder.Write("cell.json", $"\uFEFF// my cell\r\n{Lco}"));

        Assert.Equal(Lco, CellParameterFile.ToJson(cell));
    }

    [Fact]
    public void A_potential_can_be_a_measured_table()
    {
        var graphite = LcoCell.Paper.Negative;
        CurvePoint[] points = [.. Enumerable.Range(0, 2001).Select(i => new CurvePoint(i / 2000.0, graphite.PotentialV.At(i / 2000.0)))];
        var json = CellParameterFile.ToJson(LcoCell.Paper with { Negative = graphite with { PotentialV = new() { Table = points } } });

        var table = CellParameterFile.Parse(json, "cell.json").Negative.PotentialV;

        Assert.Equal(graphite.PotentialV.At(0.12325, out var slope), table.At(0.12325, out var tableSlope), 1e-6);
        Assert.Equal(slope, tableSlope, 1e-3);
    }

    [Theory]
    [InlineData("", "version", "2", "version is 2")]
    [InlineData("", "maxVoltage", "5.9", "maxVoltage is 5.9 V")]
    [InlineData("", "lithiumMolPerM2", "25", "lithiumMolPerM2 is 25")]
    [InlineData("", "separator", "null", "$.separator")]
    [InlineData("", "separator", "{}", "thicknessM")]
    [InlineData("", "areaM2", "1e999", "areaM2")]
    [InlineData("negative", "thicknessM", "100", "negative.thicknessM is 100")]
    [InlineData("negative", "thickness", "1e-4", "'thickness'")]
    [InlineData("positive", "porosity", "\"high\"", "$.positive.porosity")]
    [InlineData("positive", "potentialV", """{"tanhs": [null]}""", "positive.potentialV must hold no null")]
    [InlineData("positive", "potentialV", """{"table": [{"x": 1, "y": 3}, {"x": 0, "y": 4}]}""", "x rises")]
    [InlineData("electrolyte", "conductivitySPerM", "{}", "electrolyte.conductivitySPerM at 0.5 is 0")]
    public void A_wrong_value_is_refused_by_name(string section, string field, string value, string expected)
    {
        var root = Assert.IsType<JsonObject>(JsonNode.Parse(Lco));
        (root[section] ?? root)[field] = JsonNode.Parse(value);

        var error = Assert.Throws<BadInputException>(() => CellParameterFile.Parse(root.ToJsonString(), "cell.json"));

        Assert.StartsWith("cell.json", error.Message);
        Assert.Contains(expected, error.Message);
    }
}
