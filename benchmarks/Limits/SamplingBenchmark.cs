using FleetTwin.Battery;
using FleetTwin.Battery.Limits;
using FleetTwin.Battery.Models;
using FleetTwin.Battery.Twins;
using FleetTwin.Lab.Logs;
using MathNet.Numerics.Statistics;

namespace FleetTwin.Benchmarks.Limits;

/// <summary>Sets the current limit of a twin that gets only some of a log's rows against that of one that gets them all.</summary>
internal sealed class SamplingBenchmark : IBenchmark
{
    private const int RowsPerQuestion = 120;

    // A voltage floor this far below the OCV is what limits the current, at a few C.
    private const double HeadroomV = 0.2;

    public string Name => "sampling";

    public string Description => "The current limit when frames are far apart. Arguments: a model, and drive cycles logged at 1 Hz.";

    public Task RunAsync(string[] arguments)
    {
        if (arguments is not [var modelName, _, ..])
        {
            throw new BadInputException("Give a model, and drive cycles at 1 Hz that it was not fitted on.");
        }

        var model = CellModel.From(ModelFile.Load(modelName));
        var logs = arguments[1..].Select(path => MeasurementLog.Load(path)).ToList();
        foreach (var every in new[] { 2, 5, 10, 30, 60 })
        {
            var shares = logs.SelectMany(log => Compare(model, log, every)).ToList();
            Console.WriteLine(
                $"One row in {every}: without margin a median {shares.Select(share => share.Best).Median():0%} of the full log's limit; " +
                $"with margin {shares.Select(share => share.Safe).Median():0%}, and {shares.Count(share => share.Safe <= 1)} of {shares.Count} within it");
        }

        return Task.CompletedTask;
    }

    /// <summary>Over the middle of the log, as shares of the full twin's limit without margin.</summary>
    private static IEnumerable<(double Best, double Safe)> Compare(CellModel model, MeasurementLog log, int every)
    {
        var (full, thinned) = (new LocalPack(new TwinSettings(model), 1), new LocalPack(new TwinSettings(model), 1));
        for (var row = 0; row < 0.85 * log.Count; row++)
        {
            var frame = new Frame(log.TimeS[row], log.CurrentA[row], [(float)log.Voltage[row]], [(float)log.TemperatureC[row]]);
            full.Advance(frame);
            thinned.Advance(row % every == 0 ? [frame] : []);
            if (row % RowsPerQuestion == 0 && row > 0.15 * log.Count)
            {
                var settings = new TwinSettings(model, limits: new OperatingLimits { MinVoltage = model.Ocv(full.Cells[0].Soc) - HeadroomV, MaxDischargeCurrentA = 1000 });
                PowerLimit Limit(LocalPack twin) => PowerLimiter.Compute(twin.Twin.Snapshots(twin.States), settings, 10, asPack: false, stale: false).Discharge;
                if (Limit(full).CurrentWithoutMarginA is > 0 and var referenceA)
                {
                    yield return (Limit(thinned).CurrentWithoutMarginA / referenceA, Limit(thinned).CurrentA / referenceA);
                }
            }
        }
    }
}
