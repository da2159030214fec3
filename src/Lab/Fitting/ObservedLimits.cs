using FleetTwin.Battery.Limits;
using MathNet.Numerics.Statistics;

namespace FleetTwin.Lab.Fitting;

/// <summary>The window that the logs kept the cell in. It stands in for the data sheet where the user gives no limits.</summary>
internal static class ObservedLimits
{
    // Each run's extreme counts once, and the most extreme tenth of the runs is taken for abuse or noise.
    private const double RunQuantile = 0.9;

    // A test at a low rate does not show that the cell can do no more: any lithium-ion cell takes these.
    private const double MinDischargeRateC = 1;
    private const double MinChargeRateC = 0.5;

    // Cut-offs are round numbers, which a cycler overshoots or stops just short of.
    private const double StepsPerVolt = 20;
    private const double OvershootV = 0.025;

    public static OperatingLimits Fill(OperatingLimits given, TrainingLogs logs, double capacityAh)
    {
        var currents = logs.Runs.SelectMany(run => run.Run.ScoredRows.Select(row => run.Run.Log.CurrentA[row])).ToArray();
        var lowest = logs.Runs.Select(run => run.LowestVoltage).QuantileCustom(1 - RunQuantile, QuantileDefinition.R7);
        var highest = logs.Runs.Select(run => run.HighestVoltage).QuantileCustom(RunQuantile, QuantileDefinition.R7);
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
        return Training.Figures.Round(Math.Ceiling(value / unit) * unit);
    }
}
