using FleetTwin.Battery.Limits;
using FleetTwin.Lab.Training;
using MathNet.Numerics.Statistics;

namespace FleetTwin.Lab.Fitting;

/// <summary>The window that the logs kept the cell in. It stands in for the data sheet where the user gives no limits.</summary>
internal static class ObservedLimits
{
    // A run that went below this share of the usual voltage abused the cell, and so did a pulse above what the rest of its run kept to.
    private const double AbuseBelowShare = 0.5;
    private const double SustainedQuantile = 0.99;

    // A test at a low rate does not show that the cell can do no more: any lithium-ion cell takes these.
    private const double MinDischargeRateC = 1;
    private const double MinChargeRateC = 0.5;

    // Cut-offs are round numbers, which a cycler overshoots or stops just short of.
    private const double StepsPerVolt = 20;
    private const double OvershootV = 0.025;

    public static OperatingLimits Fill(OperatingLimits given, TrainingLogs logs, double capacityAh)
    {
        var currents = logs.Runs.SelectMany(run => run.Run.ScoredRows.Select(row => run.Run.Log.CurrentA[row])).ToArray();
        var voltages = logs.Runs.ConvertAll(run => run.Run.ScoredRows.Select(row => run.Run.Log.Voltage[row]).ToArray());
        var usual = voltages.Select(run => run.Median()).Median();
        var lowest = voltages.Select(run => run.Min()).Where(volts => volts > AbuseBelowShare * usual).DefaultIfEmpty(AbuseBelowShare * usual).Min();
        var highest = voltages.Max(run => Math.Max(run[0], run.Quantile(SustainedQuantile)));
        return given with
        {
            MinVoltage = given.MinVoltage ?? (Math.Floor((lowest + OvershootV) * StepsPerVolt) / StepsPerVolt),
            MaxVoltage = given.MaxVoltage ?? (Math.Ceiling((highest - OvershootV) * StepsPerVolt) / StepsPerVolt),
            MaxDischargeCurrentA = given.MaxDischargeCurrentA ?? RoundedUp(Math.Max(-currents.Min(), MinDischargeRateC * capacityAh)),
            MaxChargeCurrentA = given.MaxChargeCurrentA ?? RoundedUp(Math.Max(currents.Max(), MinChargeRateC * capacityAh)),
        };
    }

    /// <summary>To two significant digits.</summary>
    private static double RoundedUp(double value)
    {
        var unit = Math.Pow(10, Math.Floor(Math.Log10(value)) - 1);
        return Figures.Round(Math.Ceiling(value / unit) * unit);
    }
}
