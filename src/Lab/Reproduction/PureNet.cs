using FleetTwin.Battery.Nets;
using FleetTwin.Battery.Spmt;
using FleetTwin.Lab.Logs;
using FleetTwin.Lab.Training;

namespace FleetTwin.Lab.Reproduction;

/// <summary>One of the paper's baselines with no physics: two hidden layers over I, T and counted SoC at this row and the last.</summary>
/// <param name="FeedsBack">Whether it also takes the last row's voltage.</param>
internal sealed record PureNetDesign(string Name, int Width, bool FeedsBack)
{
    public static IReadOnlyList<PureNetDesign> All { get; } = [new("FNN-A", 128, false), new("FNN-B", 256, false), new("FNN-C", 128, true), new("FNN-D", 256, true)];
}

/// <summary>A trained <see cref="PureNetDesign"/>, for logs that start with a full cell.</summary>
internal sealed class PureNet(PureNetDesign design, DenseNet net, double capacityAh)
{
    /// <summary>A net that takes the last voltage is trained on the measured one.</summary>
    public static PureNet Train(PureNetDesign design, IEnumerable<MeasurementLog> logs, double capacityAh, NetTrainingOptions options, CancellationToken cancellation = default)
    {
        var rows = new TrainingSet(design.FeedsBack ? 7 : 6);
        foreach (var log in logs)
        {
            var signals = SignalsOf(log, capacityAh);
            for (var k = 1; k < log.Count; k++)
            {
                if (double.IsFinite(log.Voltage[k] + log.Voltage[k - 1]))
                {
                    rows.Add(Inputs(design, signals, k, log.Voltage[k - 1]), log.Voltage[k]);
                }
            }
        }

        return new PureNet(design, NetTrainer.Train(rows, options with { HiddenWidths = [design.Width, design.Width] }, cancellation: cancellation), capacityAh);
    }

    /// <summary>Open loop: only the first voltage of the log is read, and after that the net is fed its own last output.</summary>
    public double[] Predict(MeasurementLog log)
    {
        var signals = SignalsOf(log, capacityAh);
        var predicted = new double[log.Count];
        predicted[0] = log.Voltage.First(double.IsFinite);
        for (var k = 1; k < log.Count; k++)
        {
            predicted[k] = net.Evaluate(Inputs(design, signals, k, predicted[k - 1]));
        }

        return predicted;
    }

    private static float[] Inputs(PureNetDesign design, float[][] signals, int k, double lastVoltage) =>
        design.FeedsBack ? [.. signals[k], .. signals[k - 1], (float)lastVoltage] : [.. signals[k], .. signals[k - 1]];

    private static float[][] SignalsOf(MeasurementLog log, double capacityAh)
    {
        var signals = new float[log.Count][];
        var (soc, temperatureC) = (1.0, log.TemperatureC.FirstOrDefault(double.IsFinite, Electrochemistry.ReferenceTemperatureC));
        for (var k = 0; k < log.Count; k++)
        {
            soc += k > 0 ? log.CurrentA[k] * (log.TimeS[k] - log.TimeS[k - 1]) / 3600 / capacityAh : 0;
            temperatureC = double.IsFinite(log.TemperatureC[k]) ? log.TemperatureC[k] : temperatureC;
            signals[k] = [(float)log.CurrentA[k], (float)temperatureC, (float)soc];
        }

        return signals;
    }
}
