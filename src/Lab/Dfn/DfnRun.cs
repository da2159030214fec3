using FleetTwin.Battery.Spmt;
using FleetTwin.Lab.Logs;

namespace FleetTwin.Lab.Dfn;

/// <summary>A test of a simulated cell that starts at rest, logged as a cycler would log it.</summary>
internal sealed record DfnRun(ElectrochemicalCell Cell, double Soc, double AmbientC)
{
    // Longer than a discharge at C/50, and the end of a load that never reaches a voltage limit.
    private const int MaxSeconds = 200_000;

    public int StepS { get; init; } = 1;

    /// <summary>Lets brief charging pass the upper limit, for a test that is meant to end empty.</summary>
    public bool RunsToEmpty { get; init; }

    /// <summary>Ends before the first step in which the voltage leaves the cell's window in the direction of the current.</summary>
    /// <param name="cRateAt">The current over the step that starts at the given second, per unit of capacity. Positive charges.</param>
    public MeasurementLog Log(string name, Func<int, double> cRateAt, CancellationToken cancellation = default)
    {
        var cell = new DfnCell(Cell, Soc, AmbientC);
        List<double> timeS = [0], currentA = [0], voltage = [cell.Voltage], temperatureC = [AmbientC];
        for (var second = 0; second < MaxSeconds; second += StepS)
        {
            cancellation.ThrowIfCancellationRequested();
            var current = cRateAt(second) * cell.CapacityAh;
            if (!cell.TryAdvance(current, StepS) || IsPastLimit(current, cell.Voltage))
            {
                break;
            }

            timeS.Add(second + StepS);
            currentA.Add(current);
            voltage.Add(cell.Voltage);
            temperatureC.Add(cell.TemperatureC);
        }

        return new MeasurementLog(name, [.. timeS], [.. currentA], [.. voltage], [.. temperatureC]);
    }

    private bool IsPastLimit(double currentA, double voltage) =>
        currentA < 0 ? voltage < Cell.MinVoltage : currentA > 0 && voltage > Cell.MaxVoltage && !RunsToEmpty;
}
