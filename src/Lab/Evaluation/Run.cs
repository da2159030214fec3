using FleetTwin.Lab.Logs;

namespace FleetTwin.Lab.Evaluation;

/// <summary>The state that a run begins in: at rest, with this SoC and SoH.</summary>
internal readonly record struct RunStart(double Soc, double Soh);

/// <summary>A stretch of a log that a model follows open loop from one starting state.</summary>
/// <param name="First">The first row that is simulated.</param>
/// <param name="FirstScored">The first row that counts. Rows before it only bring the transients to where they were.</param>
/// <param name="End">One past the last row.</param>
internal sealed record Run(MeasurementLog Log, int First, int FirstScored, int End)
{
    // A first row under load is taken to end a step like the next one, but no longer than this.
    private const double MaxFirstStepS = 60;
    private const double RestedBelowRateC = 0.2;

    /// <summary>Whether the cell is known to be full at <see cref="FirstScored"/>, because a full charge ended there.</summary>
    public bool StartsFull { get; init; }

    /// <summary>Whether a full charge ends at the last row. Only a fit may use this: a prediction cannot know it.</summary>
    public bool EndsFull { get; init; }

    /// <summary>The reference SoH, where there is one.</summary>
    public double Soh { get; init; } = 1;

    /// <summary>The interval that ends at the first row.</summary>
    public double FirstStepS { get; init; } = First + 1 < End ? Math.Min(Log.TimeS[First + 1] - Log.TimeS[First], MaxFirstStepS) : 0;

    public IEnumerable<int> ScoredRows => Enumerable.Range(FirstScored, End - FirstScored).Where(row => double.IsFinite(Log.Voltage[row]));

    /// <summary>What flows in the rows before <see cref="FirstScored"/>.</summary>
    public double LeadInAh => Enumerable.Range(First, FirstScored - First).Sum(ChargeAh);

    public static Run Whole(MeasurementLog log) => new(log, 0, 0, log.Count);

    /// <summary>Whether the first row's voltage is near enough to the OCV to tell the SoC well.</summary>
    public bool StartsRested(double capacityAh) => !StartsFull && Math.Abs(Log.CurrentA[First]) < RestedBelowRateC * capacityAh;

    public double StepS(int row) => row == First ? FirstStepS : Log.TimeS[row] - Log.TimeS[row - 1];

    public double ChargeAh(int row) => Log.CurrentA[row] * StepS(row) / 3600;

    /// <summary>The charge counted since the run began, for each row from <see cref="First"/>.</summary>
    public double[] CountedAh()
    {
        var counted = new double[End - First];
        var sum = 0.0;
        for (var row = First; row < End; row++)
        {
            counted[row - First] = sum += ChargeAh(row);
        }

        return counted;
    }
}
