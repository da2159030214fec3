using FleetTwin.Battery.Models;

namespace FleetTwin.Lab.Reproduction.Parts;

/// <summary>The paper's experiment with NDC, NDCNet-1 and NDCNet-2, on public measurements, with the default kind beside them.</summary>
internal static class NdcNetPart
{
    private const string Physics = "NDC";
    private const string Truth = "Measured";

    private static readonly MeasuredCell[] Cells = [MeasuredCell.Samsung30T, MeasuredCell.Samsung30Q];

    public static IEnumerable<string> Files => Cells.SelectMany(cell => cell.Files);

    public static PartResult Run(Setting setting)
    {
        var results = Array.ConvertAll(Cells, cell => (Cell: cell, Rows: Compare(setting, cell)));
        var tests = results.SelectMany(result => result.Rows).Where(row => row.Hybrids.IsTest).ToList();
        var (drives, discharges) = (results[0], results[1]);
        return new PartResult
        {
            Title = "NDCNet-1 and NDCNet-2",
            Finding = $"Over the {tests.Count} test logs the mean RMSE is {tests.Average(row => row.Hybrids.Ours.PhysicsMv):F1} mV for the NDC, " +
                $"{tests.Average(row => row.Hybrids.Ours.Net1Mv):F1} for NDCNet-1 (paper: {tests.Average(row => row.Hybrids.Paper.Net1Mv):F1}), " +
                $"{tests.Average(row => row.Hybrids.Ours.Net2Mv):F1} for NDCNet-2 (paper: {tests.Average(row => row.Hybrids.Paper.Net2Mv):F1}) " +
                $"and {tests.Average(row => row.TwinMv):F1} for the default kind, twin.",
            Method = "The NDC is identified from a slow and a constant-current discharge. Both nets take Vb, Vs, V1, the measured temperature and the current. " +
                "The last column is FleetTwin's default kind, fitted on the same logs.",
            Differences =
            [
                "The paper's figures are of another cell, a 2.5 Ah Samsung 25R discharged to 2.8 V, so they give the scale and are no like-for-like score. These two cells hold 3 Ah and go down to 2.5 V, where the voltage is steepest.",
                "The paper's constant currents reach 8C. These reach 2C on the 30T and 4C on the 30Q, and the 4C log is trained on here but tested on in the paper.",
                "The paper's drive cycles run from 0 to 8C. The 30T's also charge when the car brakes, and HWFET and six mixed cycles take the place of SC04.",
                "The paper runs each load with a fan on and off. These logs are at 25 °C (30T) and room temperature (30Q).",
            ],
            Tables = [.. results.Select(result => Table(result.Cell, result.Rows))],
            Plots =
            [
                .. drives.Rows.Select(row => row.Hybrids).Where(row => row.IsTest).SelectMany(row => row.Plots($"{drives.Cell.Name}, {row.Profile}", Truth)),
                Comparison.PlotDischarges($"{discharges.Cell.Name}, the test discharge at 3C", Truth, discharges.Rows.Select(row => row.Hybrids).Where(row => row.IsTest)),
            ],
            Credits = [.. Cells.Select(cell => cell.Credit)],
        };
    }

    private static List<Row> Compare(Setting setting, MeasuredCell cell)
    {
        var (net1, net2, twin) = (cell.Fit(setting, ModelKinds.NdcNet1), cell.Fit(setting, ModelKinds.NdcNet2), cell.Fit(setting, ModelKinds.Twin));
        return
        [
            .. from profile in cell.All
               let log = setting.Load(profile.File)
               let paper = PaperFigures.Ndc.GetValueOrDefault(profile.Name, TableRow.None)
               let hybrids = new Comparison(Physics, profile.Name, cell.Test.Contains(profile), Comparison.Evaluate(net1, log), Comparison.Evaluate(net2, log), paper)
               select new Row(hybrids, Comparison.Evaluate(twin, log).Score.HybridRmseMv),
        ];
    }

    private static ResultTable Table(MeasuredCell cell, List<Row> rows)
    {
        var table = new ResultTable($"{cell.Name}: RMSE / mV", Comparison.LabelColumns, [.. Comparison.FigureColumns(Physics), new("twinMv", "twin")]);
        rows.ForEach(row => table.Add(row.Hybrids.Labels, [.. row.Hybrids.Figures, row.TwinMv]));
        return table;
    }

    private sealed record Row(Comparison Hybrids, double TwinMv);
}
