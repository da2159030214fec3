using System.Globalization;
using System.Text.Json;
using FleetTwin.Battery;
using FleetTwin.Lab.Simulation;

namespace FleetTwin.Cli.Tests.Commands;

public sealed class AnalyzeCommandTests : IDisposable
{
    private const string Header = "Test Time / s,Current / A,Voltage / V\n";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_measured_log_gives_its_cell_and_a_trace_that_depends_on_no_later_row()
    {
        var log = MeasuredData.PathOf("cells/samsung-30t/25C_la92.csv");
        var half = _folder.Write("half.csv", string.Join('\n', File.ReadLines(log).Take(2001)));

        var result = await FleetTwinProgram.JsonAsync("analyze", log, "--model", "samsung-30t", "--json", "--trace", _folder.PathOf("whole-trace.csv"));
        var table = await FleetTwinProgram.RunAsync("analyze", half, "--model", "samsung-30t", "--trace", _folder.PathOf("half-trace.csv"));

        var cell = Assert.Single(result.GetProperty("cells").EnumerateArray());
        var trace = File.ReadAllLines(_folder.PathOf("whole-trace.csv"));
        Assert.Equal("ok", cell.GetProperty("status").GetString());
        Assert.Empty(result.GetProperty("alerts").EnumerateArray());
        Assert.StartsWith("Test Time / s,Cell,Voltage / V,Predicted Voltage / V,SoC / 1,Capacity / Ah,Capacity Sigma / Ah", trace[0]);
        Assert.Equal(cell.GetProperty("samples").GetInt32(), trace.Length - 1);
        Assert.Equal(cell.GetProperty("soc").GetDouble(), double.Parse(trace[^1].Split(',')[4], CultureInfo.InvariantCulture), 1e-5);
        Assert.Equal(trace[..2001], File.ReadAllLines(_folder.PathOf("half-trace.csv")));
        Assert.Contains("SoH / %", table.Output);
    }

    [Fact]
    public async Task An_alert_carries_its_test_time_and_the_report_keeps_a_label_as_text()
    {
        var rows = Enumerable.Range(0, 600).Select(i => $"{1_800_000_000 + (10 * i)},0,{3.8 + (i % 3 * 0.001):F3},{3.8 + (i * 0.0005):F4}\n");
        var log = _folder.Write("pack.csv", "unix_time_second,Current / A,v_1,v_<b>2\n" + string.Concat(rows));
        var (trace, report) = (_folder.PathOf("trace.csv"), _folder.PathOf("report.html"));

        var result = await FleetTwinProgram.JsonAsync(
            "analyze", log, "--map", "voltage=v_*", "--model", "samsung-30t", "--max-voltage", "4", "--json", "--report", report, "--trace", trace, "--cell", "2");

        var alert = Assert.Single(result.GetProperty("alerts").EnumerateArray(), alert => alert.GetProperty("kind").GetString() == "limit");
        var testTimeS = alert.GetProperty("testTimeS").GetDouble();
        Assert.InRange(testTimeS, 4000, 5000);
        Assert.Equal(1_800_000_000 + testTimeS, UnixTime.ToSeconds(alert.GetProperty("raisedAt").GetDateTime()), 1e-3);
        Assert.All(File.ReadLines(trace).Skip(1), row => Assert.Equal("2", row.Split(',')[1]));
        Assert.Contains("<svg", File.ReadAllText(report));
        Assert.Contains("v_&lt;b&gt;", File.ReadAllText(report));
        Assert.DoesNotContain("v_<b>", File.ReadAllText(report));
    }

    [Fact]
    public async Task With_no_model_one_is_learned_from_the_log()
    {
        var pack = new SimulatedPack(new PackSpec { Cells = 1, Duty = DutyKind.Storage, StepS = 30, Soh = 1 });
        var rows = Enumerable.Range(0, 5 * 2880).Select(_ => pack.Next()).Select(frame => $"{frame.TimeS},{frame.CurrentA},{frame.Voltages[0]}\n");

        var result = await FleetTwinProgram.JsonAsync("analyze", _folder.Write("site.csv", Header + string.Concat(rows)), "--json");

        Assert.True(result.GetProperty("modelLearned").GetBoolean());
        Assert.Equal(pack.Truth(0).CapacityAh, Cell(result).GetProperty("capacityAh").GetDouble(), 0.15 * pack.Truth(0).CapacityAh);
        Assert.InRange(Cell(result).GetProperty("capacitySigmaAh").GetDouble() / pack.Truth(0).CapacityAh, 0.05, 0.3);

        static JsonElement Cell(JsonElement result) => result.GetProperty("cells")[0];
    }

    [Theory]
    [InlineData("--trace", "log.csv", "would overwrite")]
    [InlineData("--cell", "2", "cells 1 to 1")]
    [InlineData("--capacity", "0", "capacity")]
    public async Task Bad_options_are_refused_and_lose_nothing(string option, string value, string message)
    {
        const string Text = Header + "0,0,3.8\n10,-1,3.78\n";
        var log = _folder.Write("log.csv", Text);

        var result = await FleetTwinProgram.RunAsync("analyze", log, "--model", "samsung-30t", option, value == "log.csv" ? log : value);

        Assert.Equal((1, "", Text), (result.ExitCode, result.Output, File.ReadAllText(log)));
        Assert.Contains(message, result.Error);
    }
}
