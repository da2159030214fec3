using FleetTwin.Battery;
using FleetTwin.Battery.Spmt;
using FleetTwin.Lab.Dfn;
using FleetTwin.Lab.Logs;
using FleetTwin.Lab.Reports;

namespace FleetTwin.Lab.Reproduction.Parts;

/// <summary>The DFN against discharges that COMSOL computed for the same equations.</summary>
internal static class DfnPart
{
    // The reference curves count their rates in this current, not in the cell's capacity.
    private const double AmperesPerC = 24;

    private static readonly double[] CRates = [0.1, 0.5, 1, 2, 3];

    public static IEnumerable<string> Files => CRates.Select(FileOf);

    public static PartResult Run(Setting setting)
    {
        setting.Begin("Checking the DFN against COMSOL");
        var table = new ResultTable(
            "The DFN against COMSOL",
            [new("profile", "Discharge")],
            [new("rmseMv", "RMSE / mV"), new("maxErrorMv", "Largest error / mV"), new("finerGridChangeMv", "Largest change on a finer grid / mV"), new("lithiumDrift", "Lithium lost or gained / 1", "0.0e0")]);
        var voltages = new LinePlot("Our DFN at each rate, and COMSOL", "Charge drawn / Ah", "Voltage / V");
        var errors = new LinePlot("Our DFN minus COMSOL", "Charge drawn / Ah", "Error / mV") { Height = 220 };
        var (worstRmseMv, worstErrorMv) = (0.0, 0.0);
        foreach (var (colour, cRate) in CRates.Index())
        {
            var (name, path, currentA) = ($"{cRate}C", setting.PathOf(FileOf(cRate)), -cRate * AmperesPerC);
            var (timeS, reference) = ReadReference(path);
            var (ours, lithiumDrift) = Simulate(path, timeS, currentA, refinement: 1);
            var (finer, _) = Simulate(path, timeS, currentA, refinement: 2);
            var errorMv = VoltageErrors.InMv(ours, reference);
            var (rmseMv, maxErrorMv) = (VoltageErrors.RmseMv(ours, reference), errorMv.Max(Math.Abs));
            table.Add([name], [rmseMv, maxErrorMv, VoltageErrors.InMv(ours, finer).Max(Math.Abs), lithiumDrift]);
            (worstRmseMv, worstErrorMv) = (Math.Max(worstRmseMv, rmseMv), Math.Max(worstErrorMv, maxErrorMv));

            double[] chargeAh = [.. timeS.Select(time => -currentA * time / 3600)];
            voltages.Reference(colour == 0 ? "COMSOL" : "", chargeAh, reference).Line(name, chargeAh, ours, dashed: true, colour);
            errors.Line(name, chargeAh, errorMv, colour: colour);
        }

        return new PartResult
        {
            Title = "The DFN solver",
            Finding = $"The DFN is within {worstRmseMv:F2} mV RMSE of each COMSOL curve; the largest error at any point is {worstErrorMv:F2} mV.",
            Method = "The solver that makes the ground truth is checked against an independent one, on isothermal discharges of the Marquis variant " +
                $"of the LCO cell, at {AmperesPerC} A/m² per C and down to {LcoCell.Marquis.MinVoltage} V. The finer grid halves the steps in space and time.",
            Tables = [table],
            Plots = [voltages, errors],
            Credits = ["The COMSOL curves are published by the PyBaMM project (BSD-3-Clause)."],
        };
    }

    private static string FileOf(double cRate) => $"electrochem/dfn-comsol-{cRate}C.csv";

    private static (double[] TimeS, double[] Voltage) ReadReference(string path)
    {
        var (timeS, voltage) = NumberColumns.Read(path, "time_s", "voltage_v");
        var count = voltage.TakeWhile(volts => volts > LcoCell.Marquis.MinVoltage).Count();
        return count > 0 && timeS.Prepend(0).Zip(timeS).All(pair => pair.First <= pair.Second)
            ? (timeS[..count], voltage[..count])
            : throw new BadInputException($"{path} must start above {LcoCell.Marquis.MinVoltage} V, with times that rise from 0. Check that it is the right file.");
    }

    private static (double[] Voltage, double LithiumDrift) Simulate(string path, double[] timeS, double currentA, int refinement)
    {
        var cell = new DfnCell(LcoCell.Marquis, soc: 1, Electrochemistry.ReferenceTemperatureC, refinement);
        var lithiumMol = cell.LithiumMol;
        var voltage = new double[timeS.Length];
        for (var i = 0; i < timeS.Length; i++)
        {
            voltage[i] = cell.TryAdvance(currentA, timeS[i] - (i > 0 ? timeS[i - 1] : 0))
                ? cell.Voltage
                : throw new BadInputException($"{path} goes on to {timeS[i]} s, after the LCO cell is empty. Check that it is the right file.");
        }

        return (voltage, Math.Abs((cell.LithiumMol / lithiumMol) - 1));
    }
}
