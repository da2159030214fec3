namespace FleetTwin.Cli.Tests.Commands;

public sealed class InspectCommandTests
{
    private const string Pack = "stamp;flow;a1;a2\n01/02/2024 10:00:00;0;3900;3910\n01/02/2024 10:01:00;60;3800;3790\n";

    [Fact]
    public async Task Inspect_reports_a_log_as_the_options_describe_it()
    {
        using var folder = new TempFolder();
        var summary = await FleetTwinProgram.JsonAsync(
            "inspect", folder.Write("pack.csv", Pack), "--json", "--map", "time=stamp,current=flow,voltage=a*", "--discharge-positive", "--units", "voltage=mV", "--date-order", "dmy", "--time-zone", "+01:00");

        string[] numbers = ["rows", "cells", "durationS", "minVoltage", "maxVoltage", "minCurrent", "maxCurrent", "netAh"];
        Assert.Equal([2, 2, 60, 3.79, 3.91, -60, 0, -1], numbers.Select(name => summary.GetProperty(name).GetDouble()));
        Assert.Equal("pack", summary.GetProperty("format").GetString());
        Assert.Equal("2024-02-01T09:00:00Z", summary.GetProperty("start").GetString());
        Assert.Empty(summary.GetProperty("warnings").EnumerateArray());
    }

    [Fact]
    public async Task A_log_that_cannot_be_understood_gives_a_message_and_exit_code_1()
    {
        using var folder = new TempFolder();
        var result = await FleetTwinProgram.RunAsync("inspect", folder.Write("pack.csv", Pack), "--json");
        Assert.Equal((1, ""), (result.ExitCode, result.Output));
        Assert.Matches("^fleettwin: pack.csv: found no time column .*--map.*\\s*$", result.Error);
    }
}
