using System.Globalization;
using FleetTwin.Lab.Logs;

namespace FleetTwin.Benchmarks.Health;

/// <summary>Makes harder logs from a cell's life, and reads the twin's answers back.</summary>
internal static class AgingLog
{
    // These logs have a row at least every minute, so a longer step is a gap whose charge is unknown.
    private const double GapS = 150;

    /// <summary>The rows at or above a SoC. Each cycle is full at its peak of counted charge, and holds its reference capacity.</summary>
    public static IEnumerable<int> RowsAbove(MeasurementLog log, double soc)
    {
        var chargeAh = new double[log.Count];
        for (var i = 1; i < log.Count; i++)
        {
            var stepS = log.TimeS[i] - log.TimeS[i - 1];
            chargeAh[i] = chargeAh[i - 1] + (stepS > GapS ? 0 : log.CurrentA[i] * stepS / 3600);
        }

        var first = 0;
        foreach (var reference in log.ReferenceCapacities)
        {
            var cycle = Enumerable.Range(first, log.Count - first).TakeWhile(i => log.TimeS[i] <= reference.TimeS).ToList();
            var fullAh = cycle.Max(i => chargeAh[i]);
            foreach (var row in cycle.Where(i => 1 - ((fullAh - chargeAh[i]) / reference.CapacityAh) >= soc))
            {
                yield return row;
            }

            first += cycle.Count;
        }
    }

    public static void Write(string path, MeasurementLog log, IEnumerable<int> rows, double currentOffsetA)
    {
        static string Reading(double value) => double.IsNaN(value) ? "" : $"{(float)value}";
        File.WriteAllLines(path, rows
            .Select(i => $"{log.TimeS[i]},{Reading(log.CurrentA[i] + currentOffsetA)},{Reading(log.Voltage[i])},{Reading(log.TemperatureC[i])}")
            .Prepend("Test Time / s,Current / A,Voltage / V,Surface Temperature / degC"));
    }

    /// <summary>The last row of a trace at or before each of these rising times.</summary>
    public static IEnumerable<(double CapacityAh, double SigmaAh)> EstimatesAt(string tracePath, IEnumerable<double> timesS)
    {
        static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
        using var trace = new StreamReader(tracePath);
        var header = trace.ReadLine()?.Split(',') ?? [];
        var (capacity, sigma) = (Array.IndexOf(header, "Capacity / Ah"), Array.IndexOf(header, "Capacity Sigma / Ah"));
        var next = trace.ReadLine()?.Split(',');
        var last = next ?? [];
        foreach (var timeS in timesS)
        {
            for (; next is not null && Number(next[0]) <= timeS; next = trace.ReadLine()?.Split(','))
            {
                last = next;
            }

            yield return (Number(last[capacity]), Number(last[sigma]));
        }
    }
}
