using FleetTwin.Battery.Models;
using FleetTwin.Battery.Spmt;
using FleetTwin.Lab.Reproduction.Loads;

namespace FleetTwin.Lab.Reproduction.Parts;

/// <summary>The paper's simulation study: SPMT, SPMTNet-1 and SPMTNet-2 against the thermal DFN.</summary>
internal static class SpmtNetPart
{
    private const string Physics = "SPMT";
    private const string Truth = "DFN";
    private const string CellName = "simulated LCO cell";

    public static PartResult Run(Setting setting)
    {
        var loads = PaperLoads.From(setting.DriveCycleFolder);
        setting.Begin("Simulating the LCO cell with the DFN");
        var training = loads.Training.Select(load => PaperLoads.Simulate(LcoCell.Paper, load, setting.Cancellation)).ToList();
        var test = loads.Test.Select(load => PaperLoads.Simulate(LcoCell.Paper, load, setting.Cancellation)).ToList();
        var (net1, net2) = (setting.Fit(ModelKinds.SpmtNet1, CellName, training), setting.Fit(ModelKinds.SpmtNet2, CellName, training));
        var rows = training.Concat(test)
            .Select(log => new Comparison(Physics, log.Name, test.Contains(log), Comparison.Evaluate(net1, log), Comparison.Evaluate(net2, log), PaperFigures.Spmt[log.Name]))
            .ToList();

        var table = new ResultTable("RMSE against the DFN / mV", Comparison.LabelColumns, Comparison.FigureColumns(Physics));
        rows.ForEach(row => table.Add(row.Labels, row.Figures));
        var tests = rows.FindAll(row => row.IsTest);
        var traffic = setting.DriveCycleFolder is null ? "generated traffic" : "the published schedules";
        return new PartResult
        {
            Title = "SPMTNet-1 and SPMTNet-2",
            Finding = $"Of the {tests.Count} test profiles, SPMTNet-1 is at or below the paper's RMSE on {tests.Count(row => row.Ours.Net1Mv <= row.Paper.Net1Mv)} " +
                $"and SPMTNet-2 on {tests.Count(row => row.Ours.Net2Mv <= row.Paper.Net2Mv)}, with drive cycles from {traffic}.",
            Method = $"All data here is simulated. The thermal DFN discharges an LCO/graphite cell of {net1.Card.CapacityAh:F1} Ah from {LcoCell.Paper.MaxVoltage} V and " +
                $"{PaperLoads.AmbientC} °C until it first falls below {LcoCell.Paper.MinVoltage} V, with a row each second. Both nets have two ReLU layers of " +
                $"{PaperFigures.HiddenWidth}, and take the SPMT's bulk SoC, surface SoC and temperature, and the current.",
            Differences = Differences(setting),
            Tables = [table],
            Plots =
            [
                Comparison.PlotDischarges("Test discharges at 0.5C (top), 3C and 7C (bottom)", Truth, tests.Where(row => row.Profile is "0.5C" or "3C" or "7C")),
                .. tests.Where(row => row.Profile is "UDDS" or "SC03").SelectMany(row => row.Plots($"{row.Profile}, from {traffic}", Truth)),
            ],
        };
    }

    private static string[] Differences(Setting setting) =>
    [
        "The paper names DUALFOIL as the source of its cell and lists no values. Ours are those of S. Moura's fastDFN, thermal values included. " +
            "The two SPMT columns show how far apart the cells are.",
        setting.DriveCycleFolder is null
            ? "US06, LA92, UDDS and SC03 are not the published schedules here, but generated traffic with their length, top speed and hardest acceleration. --drive-cycles reads the real ones."
            : "The paper's SC04 is taken to be the EPA's SC03.",
        $"The paper does not say how speed becomes current. Here it follows the power at a car's wheels, peaks at {PaperLoads.PeakCRate}C and recovers nothing from braking.",
        "Besides the nine training runs, the nets learn from faster and slower replays of them, labelled by smooth nets that were trained on the same nine runs. The paper trains on its runs alone.",
        "Heat is positive in both directions. With the sign that the paper gives the current in this section, its printed heat term would cool the cell.",
    ];
}
