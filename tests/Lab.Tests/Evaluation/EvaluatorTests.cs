using FleetTwin.Battery.Models;
using FleetTwin.Lab.Evaluation;
using FleetTwin.Lab.Logs;
using FleetTwin.Lab.Tests.Fitting;

namespace FleetTwin.Lab.Tests.Evaluation;

public class EvaluatorTests
{
    private static readonly OpenLoopModel Model = new(BuiltInModels.Get("simulated-ev"));
    private static readonly MeasurementLog Cycle = SimulatedLogs.Get("25C_cc_fast");
    private static readonly MeasurementLog Drive = SimulatedLogs.Get("25C_drive_10s");

    [Fact]
    public void A_prediction_reads_no_voltage_but_the_first_and_is_what_gets_scored()
    {
        var blind = new MeasurementLog("blind", Drive.TimeS, Drive.CurrentA, [.. Drive.Voltage.Select((volts, row) => row == 0 ? volts : double.NaN)], Drive.TemperatureC);

        var predicted = Evaluator.Predict(Model, blind).Voltage;

        var rmseMv = 1000 * Math.Sqrt(predicted.Zip(Drive.Voltage, (model, measured) => Math.Pow(model - measured, 2)).Average());
        Assert.Equal(rmseMv, Evaluator.Evaluate(Model, Drive).Score.HybridRmseMv, 0.005);
    }

    [Fact]
    public void The_offline_and_the_live_model_give_the_same_voltages()
    {
        var (live, aged) = (CellModel.From(BuiltInModels.Get("simulated-ev")), new CellCondition(0.9, 1));
        var predicted = Evaluator.Predict(Model, Drive, soc: 0.95, soh: aged.Soh).Voltage;
        var state = live.AtRest(0.95);
        for (var row = 1; row < Drive.Count; row++)
        {
            live.Advance(ref state, Drive.CurrentA[row], Drive.TimeS[row] - Drive.TimeS[row - 1], Drive.TemperatureC[row], aged);
            Assert.Equal(predicted[row], live.Predict(state, Drive.CurrentA[row], Drive.TemperatureC[row], aged).Voltage, 1e-9);
        }
    }

    [Fact]
    public void A_first_row_under_load_is_not_taken_for_a_rest_voltage()
    {
        var firstLoaded = Array.FindIndex(Cycle.CurrentA, amps => amps < 0);

        Assert.Equal(1, Model.StartOf(Run.Whole(Cycle.Rows(firstLoaded..))).Soc, 0.005);
    }

    [Fact]
    public void After_a_gap_a_run_restarts_from_the_voltage()
    {
        var evaluation = Evaluator.Evaluate(Model, SimulatedLogs.Joined(pauseS: 10_000, Drive, Drive));

        Assert.Equal([0, Drive.Count], evaluation.Runs.Select(each => each.Run.FirstScored));
        Assert.Equal(evaluation.Runs[0].Score.HybridRmseMv, evaluation.Runs[1].Score.HybridRmseMv);
    }

    [Fact]
    public void Many_cycles_restart_full_so_that_a_current_offset_does_not_add_up()
    {
        var life = SimulatedLogs.Joined(pauseS: 5, [.. Enumerable.Repeat(Cycle, 8)]);
        var offset = new MeasurementLog("offset", life.TimeS, [.. life.CurrentA.Select(amps => amps + 0.1)], life.Voltage, life.TemperatureC);

        var runs = Evaluator.Evaluate(Model, offset).Runs;

        Assert.Equal(7, runs.Count(each => each.Run.StartsFull));
        Assert.Equal(runs[1].Score.HybridRmseMv, runs[6].Score.HybridRmseMv, 0.05);
    }

    [Fact]
    public void Runs_take_their_SoH_from_the_reference_capacities()
    {
        var life = SimulatedLogs.Joined(pauseS: 10_000, Drive, Drive, Drive);
        ReferenceCapacity[] references = [new(null, life.TimeS[Drive.Count / 2], 50), new(null, life.TimeS[(2 * Drive.Count) + (Drive.Count / 2)], 40)];
        var log = new MeasurementLog("life", life.TimeS, life.CurrentA, life.Voltage, referenceCapacities: references);

        var runs = Evaluator.Evaluate(Model, log, new EvaluationOptions { NewCapacityAh = 50, MinSoh = 0.85 }).Runs;

        Assert.Equal([1, 0.9], runs.Select(each => Math.Round(each.Run.Soh, 3)));
    }
}
