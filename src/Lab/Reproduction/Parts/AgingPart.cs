using FleetTwin.Battery.Models;
using FleetTwin.Lab.Evaluation;
using FleetTwin.Lab.Reports;

namespace FleetTwin.Lab.Reproduction.Parts;

/// <summary>The paper's aging experiment: a model of one cell's life, tested over the life of a second cell.</summary>
internal static class AgingPart
{
    private const double BandWidthSoh = 0.05;

    private static readonly EvaluationOptions Scoring = new() { DischargeOnly = true, MinVoltage = 3.0, MinSoh = 0.8 };

    private static readonly CellPair[] Pairs =
    [
        new("Samsung 30Q", "aging/samsung-30q", "cell2", "cell3", "Samsung 30Q life tests: ARTS-Lab, “Dataset Cycling with Strain Monitoring for Samsung 30Q Cell” (CC BY-SA 4.0)."),
        new("NASA", "aging/nasa-pcoe", "B0005", "B0007", "NASA life tests: B. Saha and K. Goebel, NASA Prognostics Data Repository, 2007."),
    ];

    public static IEnumerable<string> Files =>
        from pair in Pairs from cell in new[] { pair.Training, pair.Test } from ending in (string[])["csv", "capacity.csv"] select $"{pair.Folder}/{cell}.{ending}";

    public static PartResult Run(Setting setting)
    {
        var lives = Array.ConvertAll(Pairs, pair => (Pair: pair, Discharges: Score(setting, pair)));
        return new PartResult
        {
            Title = "Aging",
            Finding = string.Join(" ", lives.Select(life =>
                $"{life.Pair}: a mean RMSE of {life.Discharges.Average(each => each.NdcMv):F1} mV for the NDC, " +
                $"{life.Discharges.Average(each => each.AgingAwareMv):F1} for AA-NDCNet-1 and {life.Discharges.Average(each => each.TwinMv):F1} for twin.")),
            Method = "Each model is fitted on the first cell and given the second cell's true SoH. The NDC stays that of the new cell, and AA-NDCNet-1 leaves aging to its net. " +
                $"Every discharge down to {100 * Scoring.MinSoh:F0}% SoH is scored above {Scoring.MinVoltage:F1} V.",
            Differences =
            [
                $"The paper gives no table: its NDC grows worse with age, while its AA-NDCNet-1 stays almost always below {PaperFigures.AgingBoundMv} mV.",
                "The paper's two Samsung 25R cells take turns at 1 to 6C and four drive cycles, and are tested on loads that were not trained on. These cells repeat one discharge of about 1C, which is the easier task.",
            ],
            Tables = [.. lives.Select(life => Table(life.Pair, life.Discharges))],
            Plots = [.. lives.Select(life => Plot(life.Pair, life.Discharges))],
            Credits = [.. Pairs.Select(pair => pair.Credit)],
        };
    }

    private static List<Discharge> Score(Setting setting, CellPair pair)
    {
        var (training, test) = (setting.Load($"{pair.Folder}/{pair.Training}.csv"), setting.Load($"{pair.Folder}/{pair.Test}.csv"));
        var (agingAware, twin) = (Evaluate(ModelKinds.AgingAwareNdcNet1), Evaluate(ModelKinds.Twin));
        return
        [
            .. agingAware.Runs.Join(twin.Runs, each => each.Run.FirstScored, each => each.Run.FirstScored, (paper, ours) =>
                new Discharge(paper.Run.Soh, paper.Score.PhysicsRmseMv, paper.Score.HybridRmseMv, ours.Score.HybridRmseMv)),
        ];

        LogEvaluation Evaluate(string kind) => Evaluator.Evaluate(new OpenLoopModel(setting.Fit(kind, $"{pair.Name} {pair.Training}", [training])), test, Scoring);
    }

    private static ResultTable Table(CellPair pair, List<Discharge> discharges)
    {
        var table = new ResultTable(
            $"{pair}: mean RMSE of a discharge / mV",
            [new("soh", "SoH")],
            [new("discharges", "Discharges", "F0"), new("ndcMv", "NDC"), new("aaNdcNet1Mv", "AA-NDCNet-1"), new("twinMv", "twin")]);
        foreach (var band in discharges.GroupBy(each => Math.Floor(each.Soh / BandWidthSoh)).OrderByDescending(band => band.Key))
        {
            Add($"{100 * band.Key * BandWidthSoh:F0} to {100 * (band.Key + 1) * BandWidthSoh:F0}%", [.. band]);
        }

        Add("all", discharges);
        return table;

        void Add(string label, List<Discharge> group) =>
            table.Add([label], [group.Count, group.Average(each => each.NdcMv), group.Average(each => each.AgingAwareMv), group.Average(each => each.TwinMv)]);
    }

    private static LinePlot Plot(CellPair pair, List<Discharge> discharges)
    {
        var soh = discharges.ConvertAll(each => 100 * each.Soh);
        return new LinePlot($"{pair}: each discharge", "SoH / %", "RMSE / mV")
            .Points("NDC", soh, discharges.ConvertAll(each => each.NdcMv))
            .Points("AA-NDCNet-1", soh, discharges.ConvertAll(each => each.AgingAwareMv))
            .Points("twin", soh, discharges.ConvertAll(each => each.TwinMv))
            .Level(PaperFigures.AgingBoundMv, "paper");
    }

    private sealed record CellPair(string Name, string Folder, string Training, string Test, string Credit)
    {
        public override string ToString() => $"{Name}, {Training} to {Test}";
    }

    private sealed record Discharge(double Soh, double NdcMv, double AgingAwareMv, double TwinMv);
}
