using FleetTwin.Battery.Models;
using FleetTwin.Lab.Logs;
using FleetTwin.Lab.Reports;
using FleetTwin.Lab.Training;

namespace FleetTwin.Lab.Reproduction.Parts;

/// <summary>The paper's comparison of NDCNet-1, at three widths, with four nets that know no physics.</summary>
internal static class PureNetPart
{
    // Some forty passes over the rows. A step of the widest net costs as much as thirty of a hybrid's.
    private const int Steps = 40_000;
    private const double LearningRate = 2e-3;

    private static readonly int[] HybridWidths = [8, PaperFigures.HiddenWidth, 64];
    private static readonly MeasuredCell Cell = MeasuredCell.Samsung30T;

    public static IEnumerable<string> Files => Cell.Files;

    public static PartResult Run(Setting setting)
    {
        var profiles = Cell.All.Where(profile => profile.Name is "US06" or "HWFET" || Cell.Test.Contains(profile)).ToList();
        var logs = profiles.ConvertAll(profile => setting.Load(profile.File));
        var hybrids = HybridWidths.Select(width => Hybrid(setting, width, logs)).ToList();
        var training = Cell.LoadTraining(setting);
        var capacityAh = Cell.Fit(setting, ModelKinds.NdcNet1).Card.CapacityAh;
        var pure = PureNetDesign.All.Select(design => Pure(setting, design, training, capacityAh, logs)).ToList();

        var table = new ResultTable(
            $"{Cell.Name}: RMSE / mV",
            [new("model", "Model")],
            [new("neurons", "Neurons a layer", "F0"), .. profiles.Select(profile => new Column($"{profile.Name.ToLowerInvariant()}Mv", $"{profile.Name} ({SetOf(profile)})"))]);
        var errors = new LinePlot($"{Cell.Name}, {profiles[^1].Name}: error of the pure nets and of NDCNet-1", "Time / s", "Error / mV") { YRange = (-150, 150) };
        foreach (var entry in pure.Concat(hybrids))
        {
            table.Add([entry.Name], [entry.Width, .. logs.Select((log, i) => VoltageErrors.RmseMv(entry.Voltages[i], log.Voltage))]);
            if (pure.Contains(entry) || entry.Width == PaperFigures.HiddenWidth)
            {
                errors.Line(entry.Name, logs[^1].TimeS, VoltageErrors.InMv(entry.Voltages[^1], logs[^1].Voltage));
            }
        }

        return new PartResult
        {
            Title = "Pure nets",
            Finding = $"On the test logs the mean RMSE of NDCNet-1 is {Spread(hybrids)} mV over its three widths, and that of the four pure nets {Spread(pure)} mV.",
            Method = "FNN-A and FNN-B take the current, the temperature and the counted SoC, at this row and the last. FNN-C and FNN-D take the last voltage too: " +
                "the measured one in training, and their own last output when they are scored. All are trained on the logs that NDCNet-1 is trained on.",
            Differences =
            [
                "The paper shows this comparison as bar charts, without figures. It finds every NDCNet-1 well ahead of every pure net, and FNN-D good on LA92 but poor on UDDS.",
                "The cell is the Samsung 30T at 25 °C, not the paper's 25R. Its drive cycles have a row each second, but its constant-current logs one every 10 to 60 s.",
            ],
            Tables = [table],
            Plots = [errors],
            Credits = [Cell.Credit],
        };

        string Spread(List<Entry> entries)
        {
            var tests = Enumerable.Range(0, logs.Count).Where(i => Cell.Test.Contains(profiles[i])).ToList();
            var means = entries.ConvertAll(entry => tests.Average(i => VoltageErrors.RmseMv(entry.Voltages[i], logs[i].Voltage)));
            return $"{means.Min():F1} to {means.Max():F1}";
        }
    }

    private static string SetOf(MeasuredProfile profile) => Cell.Test.Contains(profile) ? Comparison.TestSet : Comparison.TrainingSet;

    private static Entry Hybrid(Setting setting, int width, List<MeasurementLog> logs)
    {
        var model = Cell.Fit(setting, ModelKinds.NdcNet1, width);
        return new Entry("NDCNet-1", width, logs.ConvertAll(log => Comparison.Evaluate(model, log).Trace.Voltage));
    }

    private static Entry Pure(Setting setting, PureNetDesign design, List<MeasurementLog> training, double capacityAh, List<MeasurementLog> logs)
    {
        setting.Begin($"Training {design.Name}");
        var net = PureNet.Train(design, training, capacityAh, new NetTrainingOptions { Steps = Steps, LearningRate = LearningRate, Seed = setting.Seed }, setting.Cancellation);
        return new Entry(design.Name, design.Width, logs.ConvertAll(net.Predict));
    }

    /// <param name="Voltages">As predicted for each log.</param>
    private sealed record Entry(string Name, int Width, List<double[]> Voltages);
}
