using FleetTwin.Lab.Logs;
using MathNet.Numerics.Statistics;

namespace FleetTwin.Lab.Evaluation;

/// <summary>Takes out the readings that no cell can have given, so that they are neither fitted nor scored.</summary>
internal static class LogScreen
{
    // A voltage outside these shares of the log's median is a sensor's mark for "invalid", not a cell.
    private const double MinShareOfMedian = 0.25;
    private const double MaxShareOfMedian = 1.5;

    // One reading this share of the median away from both neighbours, under a steady current, is a glitch.
    private const double SpikeShareOfMedian = 0.08;
    private const double SteadyShareOfPeakCurrent = 0.05;

    // Probes report -40, -128 or 255 and the like when they come loose.
    private const double MinTemperatureC = -39.9;
    private const double MaxTemperatureC = 120;

    /// <summary>The log with impossible voltages as NaN, and each missing temperature replaced by the last one read.</summary>
    public static MeasurementLog Clean(MeasurementLog log, Action<string>? warn = null)
    {
        var median = log.Voltage.Where(volts => volts > 0).Median();
        var steadyA = SteadyShareOfPeakCurrent * log.CurrentA.MaximumAbsolute();
        var voltage = Array.ConvertAll(log.Voltage, volts => volts > MinShareOfMedian * median && volts < MaxShareOfMedian * median ? volts : double.NaN);
        for (var row = 1; row + 1 < log.Count; row++)
        {
            double rise = voltage[row] - voltage[row - 1], fall = voltage[row] - voltage[row + 1];
            var steady = Math.Abs(log.CurrentA[row] - log.CurrentA[row - 1]) <= steadyA && Math.Abs(log.CurrentA[row] - log.CurrentA[row + 1]) <= steadyA;
            if (steady && rise * fall > 0 && Math.Min(Math.Abs(rise), Math.Abs(fall)) > SpikeShareOfMedian * median)
            {
                voltage[row] = double.NaN;
            }
        }

        if (voltage.Count(double.IsNaN) - log.Voltage.Count(double.IsNaN) is > 0 and var dropped)
        {
            warn?.Invoke($"{log.Name}: left out {dropped} impossible voltage reading{(dropped == 1 ? "" : "s")}.");
        }

        return new MeasurementLog(log.Name, log.TimeS, log.CurrentA, voltage, HeldTemperatures(log), log.Cycle);
    }

    public static double[] HeldTemperatures(MeasurementLog log)
    {
        var last = log.TemperatureC.FirstOrDefault(IsPossible, double.NaN);
        return Array.ConvertAll(log.TemperatureC, celsius => last = IsPossible(celsius) ? celsius : last);
    }

    private static bool IsPossible(double celsius) => celsius is > MinTemperatureC and < MaxTemperatureC;
}
