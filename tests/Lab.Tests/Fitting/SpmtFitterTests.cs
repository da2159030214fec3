using FleetTwin.Battery.Models;
using FleetTwin.Battery.Spmt;
using FleetTwin.Lab.Dfn;
using FleetTwin.Lab.Evaluation;
using FleetTwin.Lab.Fitting;
using FleetTwin.Lab.Logs;

namespace FleetTwin.Lab.Tests.Fitting;

public class SpmtFitterTests
{
    private static readonly Lazy<MeasurementLog[]> Training = new(() => [Discharge(1), Discharge(2), Discharge(4), Discharge(6)]);

    [Theory]
    [InlineData(ModelKinds.SpmtNet1)]
    [InlineData(ModelKinds.SpmtNet2)]
    public void A_hybrid_removes_most_of_the_error_at_a_rate_that_it_never_saw(string kind)
    {
        List<string> warnings = [];

        var file = ModelFitter.Fit(Training.Value, new FitOptions { Kind = kind, Effort = 0.08, Warn = warnings.Add });
        var score = Evaluator.Evaluate(new OpenLoopModel(ModelFile.Read(file.ToBytes(), kind)), Discharge(3)).Score;

        Assert.Empty(warnings);
        Assert.Equal(["socBulk", "socSurface", "temperatureC", "currentA"], file.Card.Net?.Inputs);
        Assert.InRange(score.PhysicsRmseMv, 60, 80);
        Assert.InRange(score.HybridRmseMv, 0, 12);
    }

    [Fact]
    public void The_physics_is_that_of_the_parameter_file()
    {
        using var folder = new TempFolder();
        var cell = LcoCell.Paper with { AreaM2 = 0.1, Negative = LcoCell.Paper.Negative with { FilmResistanceOhmM2 = 0.1 } };
        var options = new FitOptions { Kind = ModelKinds.Spmt, ParameterFile = folder.Write("cell.json", CellParameterFile.ToJson(cell)) };
        MeasurementLog[] logs = [Discharge(0.5, cell)];
        List<string> warnings = [];

        var own = ModelFitter.Fit(logs, options).Card;
        var builtIn = ModelFitter.Fit(logs, options with { ParameterFile = null, Warn = warnings.Add }).Card;

        Assert.Equal(3.39, own.CapacityAh, 0.01);
        Assert.InRange(own.Scores[0].PhysicsRmseMv, 0, 20);
        Assert.Equal(3.39, builtIn.CapacityAh, 0.15);
        Assert.Collection(warnings, warning => Assert.Contains("area was scaled", warning), warning => Assert.Contains("may be another cell's", warning));
    }

    private static MeasurementLog Discharge(double cRate, ElectrochemicalCell? cell = null) =>
        new DfnRun(cell ?? LcoCell.Paper, Soc: 1, AmbientC: 25) { StepS = 4 }.Log($"{cRate}C", _ => -cRate);
}
