using System.Globalization;
using FleetTwin.Battery.Models;
using FleetTwin.Battery.Nets;
using Google.Protobuf;

namespace FleetTwin.Cli.Tests.Commands;

/// <summary><c>fit</c>, <c>predict</c>, <c>evaluate</c> and <c>models</c>, as a user runs them.</summary>
public sealed class ModelCommandTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_fitted_model_is_evaluated_on_another_log_with_a_report()
    {
        var (cell, model, report) = (MeasuredData.PathOf("cells/samsung-30t"), _folder.PathOf("my-cell.ftmodel"), _folder.PathOf("report.html"));

        var card = await FleetTwinProgram.JsonAsync("fit", $"{cell}/25C_ocv_c20.csv", $"{cell}/25C_us06.csv", "--out", model, "--effort", "0.1", "--max-charge-current", "6", "--json");
        var scores = await FleetTwinProgram.JsonAsync("evaluate", model, $"{cell}/25C_la92.csv", "--json", "--report", report);

        Assert.Equal(("my-cell", 6), (card.GetProperty("name").GetString(), card.GetProperty("limits").GetProperty("maxChargeCurrentA").GetDouble()));
        Assert.InRange(scores.GetProperty("logs")[0].GetProperty("hybridRmseMv").GetDouble(), 1, 20);
        Assert.Contains("<svg", await File.ReadAllTextAsync(report), StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_imported_net_changes_the_prediction_by_what_it_gives()
    {
        var onnx = DenseOnnx.ToModel(new DenseNet([new DenseLayer([1], [0]), new DenseLayer([0.02f], [0])], Activation.Relu));
        onnx.Graph.Node[1].OpType = "Tanh";
        var (net, model) = (_folder.PathOf("net.onnx"), _folder.PathOf("imported.ftmodel"));
        await File.WriteAllBytesAsync(net, onnx.ToByteArray());
        var load = _folder.Write("load.csv", "Test Time / s,Current / A,Voltage / V\n0,0,3.8\n10,-1,\n20,-1,\n");

        var mismatched = await FleetTwinProgram.RunAsync("models", "import", "samsung-30t", net, "--out", model);
        await FleetTwinProgram.JsonAsync("models", "import", "samsung-30t", net, "--inputs", "currentA", "--out", model, "--json");
        var predicted = await FleetTwinProgram.RunAsync("predict", model, load, "--signals");

        Assert.Equal(1, mismatched.ExitCode);
        Assert.Contains("net.onnx: the net takes 1 inputs", mismatched.Error, StringComparison.Ordinal);
        var lines = predicted.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.StartsWith("Test Time / s,Predicted Voltage / V,Physics Voltage / V,currentA", lines[0], StringComparison.Ordinal);
        var last = Array.ConvertAll(Assert.Single(lines[3..]).Split(','), field => double.Parse(field, CultureInfo.InvariantCulture));
        Assert.Equal(0.02 * Math.Tanh(-1), last[1] - last[2], 2e-6);
    }

    [Fact]
    public async Task Export_writes_the_models_net()
    {
        var net = _folder.PathOf("net.onnx");

        await FleetTwinProgram.JsonAsync("models", "export", "a123-lfp", "--out", net, "--json");

        Assert.Equal(BuiltInModels.Get("a123-lfp").Onnx.ToArray(), await File.ReadAllBytesAsync(net));
    }

    [Fact]
    public async Task Fit_will_not_write_over_its_own_log()
    {
        var log = _folder.Write("log.csv", "Test Time / s,Current / A,Voltage / V\n0,0,3.8\n");

        var result = await FleetTwinProgram.RunAsync("fit", log, "--out", log);

        Assert.Equal(1, result.ExitCode);
        Assert.Contains("would overwrite", result.Error, StringComparison.Ordinal);
    }
}
