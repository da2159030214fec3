using FleetTwin.Battery.Spmt;
using FleetTwin.Lab.Logs;

namespace FleetTwin.Lab.Dfn;

/// <summary>A test of a simulated cell, logged as a cycler would log it.</summary>
internal static class DfnRun
{
    // Longer than a discharge at C/50, and the end of a load that never reaches a voltage limit.
    private const int MaxSeconds = 200_000;

    /// <summary>
    /// Starts at rest and logs every second until the voltage leaves the cell's window in the direction of the current.
    /// </summary>
    /// <param name="cRateAt">The current over the second that starts at the given time, per unit of capacity. Positive charges.</param>
    public static MeasurementLog Log(string name, ElectrochemicalCell parameters, Func<int, double> cRateAt, double soc, double ambientC, CancellationToken cancellation = default)
    {
        var cell = new DfnCell(parameters, soc, ambientC);
        List<double> currentA = [0], voltage = [cell.Voltage], temperatureC = [ambientC];
        for (var second = 0; second < MaxSeconds; second++)
        {
            cancellation.ThrowIfCancellationRequested();
            var current = cRateAt(second) * cell.CapacityAh;
            if (!cell.TryAdvance(current, 1) || (current < 0 && cell.Voltage < parameters.MinVoltage) || (current > 0 && cell.Voltage > parameters.MaxVoltage))
            {
                break;
            }

            currentA.Add(current);
            voltage.Add(cell.Voltage);
            temperatureC.Add(cell.TemperatureC);
        }

        return new MeasurementLog(name, [.. Enumerable.Range(0, voltage.Count).Select(second => (double)second)], [.. currentA], [.. voltage], [.. temperatureC]);
    }
}
