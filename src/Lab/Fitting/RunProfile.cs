using FleetTwin.Lab.Evaluation;
using MathNet.Numerics.Statistics;

namespace FleetTwin.Lab.Fitting;

/// <summary>What kind of test a run was, told from its numbers alone.</summary>
internal sealed class RunProfile
{
    // A discharge is at constant current if this share of its charge flows within this share of its usual current.
    private const double ConstantShare = 0.85;
    private const double ConstantWithin = 0.1;

    public RunProfile(Run run)
    {
        Run = run;
        CountedAh = run.CountedAh();
        var peak = run.FirstScored;
        (DischargeFirst, DischargeLast) = (peak, peak);
        for (var row = run.FirstScored; row < run.End; row++)
        {
            peak = At(row) > At(peak) ? row : peak;
            (DischargeFirst, DischargeLast) = At(peak) - At(row) > DischargeAh ? (peak, row) : (DischargeFirst, DischargeLast);
            ThroughputAh += Math.Abs(run.ChargeAh(row));
        }

        SwingAh = At(peak) - CountedAh.Skip(run.FirstScored - run.First).Min();
        var rows = Enumerable.Range(DischargeFirst + 1, DischargeLast - DischargeFirst).ToList();
        var drawnAh = 0.0;
        DischargeA = rows.OrderBy(row => run.Log.CurrentA[row]).SkipWhile(row => (drawnAh -= run.ChargeAh(row)) < DischargeAh / 2).Select(row => -run.Log.CurrentA[row]).FirstOrDefault();
        var steady = rows.Where(row => Math.Abs(run.Log.CurrentA[row] + DischargeA) < ConstantWithin * DischargeA).ToList();
        IsConstantCurrent = steady.Count > 0 && -steady.Sum(run.ChargeAh) > ConstantShare * rows.Sum(row => Math.Abs(run.ChargeAh(row))) && steady.Count > ConstantShare * (steady[^1] - steady[0]);
        TemperatureC = run.Log.TemperatureC[DischargeFirst];
        LowestVoltage = run.ScoredRows.Select(row => run.Log.Voltage[row]).Minimum();
        HighestVoltage = run.ScoredRows.Select(row => run.Log.Voltage[row]).Maximum();
    }

    public Run Run { get; }

    /// <summary>For each row from the run's first.</summary>
    public double[] CountedAh { get; }

    /// <summary>From the emptiest row to the fullest.</summary>
    public double SwingAh { get; }

    public double ThroughputAh { get; }

    /// <summary>The row that the deepest discharge starts from.</summary>
    public int DischargeFirst { get; }

    public int DischargeLast { get; }

    public double DischargeAh => At(DischargeFirst) - At(DischargeLast);

    /// <summary>The magnitude above which half of that discharge flowed.</summary>
    public double DischargeA { get; }

    /// <summary>Whether that discharge held one current without a pause.</summary>
    public bool IsConstantCurrent { get; }

    /// <summary>At the start of that discharge; NaN if unknown.</summary>
    public double TemperatureC { get; }

    public double LowestVoltage { get; }

    public double HighestVoltage { get; }

    /// <summary>The charge counted up to a row of the log.</summary>
    public double At(int row) => CountedAh[row - Run.First];
}
