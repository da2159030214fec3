namespace FleetTwin.Ingest.Joining;

/// <summary>Finds how many cells a device has. A pack's first frame fixes that number, so it must not go out while cells are still turning up.</summary>
internal sealed class CellCensus(JoinRules rules)
{
    private readonly HashSet<int> seen = [];
    private int count;
    private double settlesS = double.PositiveInfinity;

    /// <summary>Null while it is not known.</summary>
    public int? CountAt(double timeS) => rules.Cells is { } configured ? (count > 0 ? configured : null) : timeS >= settlesS ? count : null;

    public void Add(Report report)
    {
        if (report.NamesEveryCell)
        {
            Clear();
        }

        foreach (var reading in report.Readings.Where(reading => reading.Quantity == Quantity.Voltage))
        {
            if (reading.ListsCells)
            {
                (count, settlesS) = (reading.Values.Length, double.NegativeInfinity);
            }
            else if (reading.Index is { } index && seen.Add(index) && (index >= count || report.TimeS < settlesS))
            {
                (count, settlesS) = (Math.Max(count, index + 1), report.NamesEveryCell ? double.NegativeInfinity : report.TimeS + rules.LearnS);
            }
        }
    }

    public void Clear()
    {
        seen.Clear();
        (count, settlesS) = (0, double.PositiveInfinity);
    }
}
