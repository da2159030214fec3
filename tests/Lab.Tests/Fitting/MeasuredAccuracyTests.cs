using FleetTwin.Battery.Models;
using FleetTwin.Lab.Evaluation;
using FleetTwin.Lab.Fitting;
using FleetTwin.Lab.Logs;

namespace FleetTwin.Lab.Tests.Fitting;

/// <summary>Open-loop RMSE on measured logs that the model has not seen.</summary>
public class MeasuredAccuracyTests
{
    private static readonly string[] Ambients = ["0C", "10C", "25C", "40C"];

    [Theory]
    [InlineData(ModelKinds.NdcNet1, 20)]
    [InlineData(ModelKinds.Twin, 11)]
    public void A_fit_of_the_30T_predicts_UDDS_and_LA92(string kind, double maxMeanMv)
    {
        var model = ModelFitter.Fit([.. Logs("cells/samsung-30t", "25C_ocv_c20"), .. Samsung30T("cc_1C", "us06", "hwfet", "mixed?")], new FitOptions { Kind = kind });

        var scores = Samsung30T("udds", "la92").ConvertAll(log => RmseMv(model, log));

        Assert.Equal(8, scores.Count);
        Assert.InRange(scores.Average(), 0, maxMeanMv);
    }

    [Fact]
    public void A_fit_of_the_30Q_at_other_rates_predicts_3C()
    {
        var model = ModelFitter.Fit(Logs("cells/samsung-30q", "RT_ocv_c10_cellS001", "RT_cc_1C_cellS001", "RT_cc_2C_cellS001", "RT_cc_4C_cellS001"), new FitOptions());

        Assert.InRange(RmseMv(model, Logs("cells/samsung-30q", "RT_cc_3C_cellS001").Single()), 0, 9);
    }

    [Fact]
    public void The_built_in_LFP_model_predicts_a_dynamic_test() =>
        Assert.InRange(RmseMv(BuiltInModels.Get("a123-lfp"), Logs("cells/a123-26650-lfp", "25C_dyn20").Single()), 0, 6);

    [Fact]
    public void The_built_in_30Q_model_predicts_a_sibling_over_its_life()
    {
        var sibling = MeasurementLog.Load(MeasuredData.PathOf("aging/samsung-30q/cell3.csv.gz"));

        var runs = Evaluator.Evaluate(new OpenLoopModel(BuiltInModels.Get("samsung-30q")), sibling, new EvaluationOptions { DischargeOnly = true, MinVoltage = 3, MinSoh = 0.8 }).Runs;

        Assert.InRange(runs.Count, 300, 354);
        Assert.InRange(runs.Average(run => run.Score.HybridRmseMv), 0, 6);
    }

    private static double RmseMv(ModelFile model, MeasurementLog log) => Evaluator.Evaluate(new OpenLoopModel(model), log).Score.HybridRmseMv;

    private static List<MeasurementLog> Samsung30T(params string[] tests) => Logs("cells/samsung-30t", [.. Ambients.SelectMany(ambient => tests.Select(test => $"{ambient}_{test}"))]);

    private static List<MeasurementLog> Logs(string folder, params string[] patterns) =>
        [.. patterns.SelectMany(pattern => Directory.GetFiles(MeasuredData.PathOf(folder), $"{pattern}.csv").Order(StringComparer.Ordinal)).Select(path => MeasurementLog.Load(path))];
}
