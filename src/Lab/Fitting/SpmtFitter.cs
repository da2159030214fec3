using System.Text.Json;
using FleetTwin.Battery;
using FleetTwin.Battery.Limits;
using FleetTwin.Battery.Models;
using FleetTwin.Battery.Spmt;
using FleetTwin.Lab.Evaluation;
using FleetTwin.Lab.Logs;
using FleetTwin.Lab.Training;

namespace FleetTwin.Lab.Fitting;

/// <summary>Makes a model of the SPMT kinds. The electrochemistry is given, not identified; only the net is learned.</summary>
internal static class SpmtFitter
{
    // The knee near empty is a small share of the rows and the last thing that a ReLU net gets right. It takes large weights,
    // so there is no weight decay: the replays between the rates keep the net smooth instead.
    private const int NetSteps = 600_000;

    // A discharge that ends this near the lower limit is a full one. At 10C the LCO cell still gives four fifths
    // of its capacity, so a full discharge that is further than this share from it comes from a cell of another size.
    private const double EmptyWithinV = 0.1;
    private const double OtherSizeShare = 0.3;

    // Even on its best log, the SPMT of the wrong cell is further off than this; that of the right one is not, up to 2C.
    private const double OtherCellMv = 60;

    public static ModelFile Fit(IReadOnlyList<MeasurementLog> logs, FitOptions options)
    {
        if (options.FieldData)
        {
            throw new BadInputException($"The kind {options.Kind} is not learned from field data. Leave out --field, or --kind.");
        }

        var training = new TrainingLogs(logs, options);
        var card = CardOf(SizedCell(training, options), training, options);
        var physics = new OpenLoopModel(new ModelFile(card));
        var runs = training.Runs.ConvertAll(profile => new TrainingRun(profile.Run, physics.StartOf(profile.Run)));
        var ranges = HybridTrainer.Ranges(physics, HybridTrainer.Samples(physics, runs), SpmtPhysics.Inputs);
        var file = ModelKinds.OutputOf(card.Kind) is null || options.Effort <= 0 ? new ModelFile(card) : WithNet(physics, runs, options);

        var model = new OpenLoopModel(file);
        List<LogScore> scores =
        [
            .. training.Logs.Zip(training.AllRuns).Where(pair => pair.Second.Count > 0)
                .Select(pair => Evaluator.Evaluate(model, pair.First, pair.Second, new EvaluationOptions()).Score),
        ];
        if (scores.Min(score => score.PhysicsRmseMv) is > OtherCellMv and var bestMv)
        {
            options.Warn?.Invoke($"The SPMT is {bestMv:F0} mV or more from every log, so its parameters may be another cell's. Give this cell's with --parameters, or use --kind twin, which needs none.");
        }

        return file.With(file.Card with { TrainingRange = ranges, Scores = scores });
    }

    private static ElectrochemicalCell SizedCell(TrainingLogs training, FitOptions options)
    {
        var cell = options.ParameterFile is { } path ? CellParameterFile.Load(path) : LcoCell.Paper;
        var capacityAh = new ElectrodeBalance(cell).CapacityAh;
        var sizeAh = options.CapacityAh;
        if (sizeAh is null && options.ParameterFile is null
            && training.Runs.MaxBy(run => run.DischargeAh) is { DischargeAh: > 0 } deepest
            && deepest.LowestVoltage < cell.MinVoltage + EmptyWithinV && Math.Abs((deepest.DischargeAh / capacityAh) - 1) > OtherSizeShare)
        {
            sizeAh = deepest.DischargeAh;
            options.Warn?.Invoke($"The built-in LCO cell holds {capacityAh:F1} Ah, so its area was scaled to the {sizeAh:G3} Ah of the deepest discharge. Give --capacity or --parameters to choose otherwise.");
        }

        return sizeAh is { } wantedAh ? cell with { AreaM2 = cell.AreaM2 * wantedAh / capacityAh } : cell;
    }

    private static ModelCard CardOf(ElectrochemicalCell cell, TrainingLogs training, FitOptions options)
    {
        var capacityAh = new ElectrodeBalance(cell).CapacityAh;
        var window = options.ParameterFile is null ? new OperatingLimits() : new OperatingLimits { MinVoltage = cell.MinVoltage, MaxVoltage = cell.MaxVoltage };
        return new ModelCard
        {
            Name = options.Name,
            Kind = options.Kind,
            Description = options.Description ?? cell.Name,
            Credit = options.Credit,
            Licence = options.Licence,
            CapacityAh = capacityAh,
            Limits = ObservedLimits.Fill(options.Limits.Over(window), training, capacityAh),
            Spmt = JsonSerializer.SerializeToElement(cell, TwinJson.Options),
        };
    }

    private static ModelFile WithNet(OpenLoopModel physics, List<TrainingRun> runs, FitOptions options)
    {
        var net = new NetTrainingOptions
        {
            HiddenWidths = [options.HiddenWidth, options.HiddenWidth],
            Steps = (int)Math.Ceiling(NetSteps * options.Effort),
            Seed = options.Seed,
        };
        List<TrainingRun> all = [.. runs, .. RateInterpolation.Between(physics, runs, options)];
        return HybridTrainer.Train(physics.Card, all, SpmtPhysics.Inputs, net, share => options.Progress?.Invoke("Training the net", share), options.Cancellation);
    }
}
