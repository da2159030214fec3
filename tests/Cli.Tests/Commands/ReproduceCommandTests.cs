namespace FleetTwin.Cli.Tests.Commands;

public class ReproduceCommandTests
{
    [Fact]
    public async Task The_DFN_follows_every_COMSOL_curve_and_conserves_lithium()
    {
        using var folder = new TempFolder();

        var json = await FleetTwinProgram.JsonAsync("reproduce", "--part", "dfn", "--data", MeasuredData.PathOf(""), "--report", folder.PathOf("paper.html"), "--json");

        var rows = json.GetProperty("parts")[0].GetProperty("tables")[0].GetProperty("rows").EnumerateArray().ToList();
        Assert.Equal(5, rows.Count);
        Assert.All(rows, row => Assert.InRange(row.GetProperty("rmseMv").GetDouble(), 0, 0.5));
        Assert.All(rows, row => Assert.InRange(row.GetProperty("lithiumDrift").GetDouble(), 0, 1e-12));
        Assert.Contains("<svg", await File.ReadAllTextAsync(folder.PathOf("paper.html")));
    }

    [Theory]
    [InlineData(1, "Give --data", "--part", "aging")]
    [InlineData(1, "is not a folder", "--data", "no-such-folder")]
    [InlineData(1, "cannot be written", "--report", "no-such-folder/paper.html")]
    [InlineData(2, "spmtnet", "--part", "tables")]
    public async Task A_wrong_request_is_refused_before_any_work(int exitCode, string expected, params string[] arguments)
    {
        var result = await FleetTwinProgram.RunAsync(["reproduce", .. arguments]);

        Assert.Equal((exitCode, ""), (result.ExitCode, result.Output));
        Assert.Contains(expected, result.Error);
    }
}
