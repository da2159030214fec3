using FleetTwin.Battery;
using FleetTwin.Battery.Spmt;
using FleetTwin.Battery.Twins;
using FleetTwin.Lab.Dfn;
using FleetTwin.Lab.Logs;
using FleetTwin.Lab.Reproduction.Loads;
using FleetTwin.Lab.Simulation;

namespace FleetTwin.Lab.Reproduction;

/// <summary>Writes a cell's parameters and the DFN's logs of it: the paper's two sets, and the further tests that a live twin needs.</summary>
internal static class DfnExport
{
    private static readonly int[] AmbientsC = [0, 10, 25, 40];
    private static readonly SpeedSchedule MixedTraffic = new("mixed", DurationS: 1800, TopSpeedMPerS: 30, MaxAccelerationMPerS2: 2.5, StopChance: 0.3);

    // Ten seconds at 3C and at a 1C charge, then a tenth of the capacity at 1C, each with a rest.
    private static readonly Load Pulses = new("pulses", [.. Hold(-3, 10), .. Hold(0, 120), .. Hold(-1, 360), .. Hold(0, 900), .. Hold(1, 10), .. Hold(0, 120)]);

    /// <param name="written">Told the path of each file.</param>
    public static void Write(string folder, ElectrochemicalCell cell, PaperLoads loads, Action<string> written, CancellationToken cancellation)
    {
        if (string.IsNullOrWhiteSpace(folder) || File.Exists(folder))
        {
            throw new BadInputException($"\"{folder}\" cannot be a folder. Name one to write the logs into.");
        }

        // People edit this file, so one that is there already is never replaced.
        var parameterPath = Path.Combine(Directory.CreateDirectory(folder).FullName, "cell.json");
        if (!File.Exists(parameterPath))
        {
            File.WriteAllText(parameterPath, CellParameterFile.ToJson(cell) + "\n");
            written(parameterPath);
        }
        else if (CellParameterFile.ToJson(CellParameterFile.Load(parameterPath)) != CellParameterFile.ToJson(cell))
        {
            throw new BadInputException($"{parameterPath} holds another cell than the one to simulate. Give it as --parameters, or choose another folder.");
        }

        WriteSet(Comparison.TrainingSet, loads.Training.Select(load => PaperLoads.Simulate(cell, load, cancellation)));
        WriteSet(Comparison.TestSet, loads.Test.Select(load => PaperLoads.Simulate(cell, load, cancellation)));
        WriteSet("further", FurtherLogs(cell, cancellation));

        void WriteSet(string set, IEnumerable<MeasurementLog> logs)
        {
            foreach (var log in logs)
            {
                var path = SimulatedLogWriter.InFolder(Path.Combine(folder, set), log.Name);
                var frames = log.TimeS.Select((timeS, row) =>
                    new Frame(timeS, Math.Round(log.CurrentA[row], 9), [(float)log.Voltage[row]], [(float)Math.Round(log.TemperatureC[row], 3)]));
                SimulatedLogWriter.Write(path, frames, cancellation);
                written(path);
            }
        }
    }

    private static IEnumerable<double> Hold(double cRate, int seconds) => Enumerable.Repeat(cRate, seconds);

    private static IEnumerable<MeasurementLog> FurtherLogs(ElectrochemicalCell cell, CancellationToken cancellation)
    {
        var driving = Load.Driving(MixedTraffic.Name, MixedTraffic.Generate(), peakCRate: 4, recoveredShare: 0.4);
        yield return Run(new("ocv_c40", [-1 / 40.0]), 25, soc: 1, stepS: 60);
        yield return Run(new("ocv_c40_charge", [1 / 40.0]), 25, soc: 0, stepS: 60);
        foreach (var ambientC in AmbientsC)
        {
            yield return Run(new("cc_0p7C", [-0.7]), ambientC, soc: 1, stepS: 10);
            yield return Run(new("cc_0p5C_charge", [0.5]), ambientC, soc: 0, stepS: 10);
            yield return Run(new("cc_1p5C_charge", [1.5]), ambientC, soc: 0, stepS: 5);
            yield return Run(Pulses, ambientC, soc: 1, stepS: 2);
            yield return Run(driving, ambientC, soc: 1, stepS: 1);
        }

        MeasurementLog Run(Load load, int ambientC, double soc, int stepS) =>
            new DfnRun(cell, soc, ambientC) { StepS = stepS, RunsToEmpty = soc == 1 }.Log($"{ambientC}C_{load.Name}", load.CRateAt, cancellation);
    }
}
