namespace FleetTwin.Ingest.Joining;

/// <summary>Finds how many cells a device has. A pack's first frame fixes that number, so it must not go out while cells are still turning up.</summary>
internal sealed class CellCensus(JoinRules rules)
{
    private readonly HashSet<int> _seen = [];
    private int _count;
    private double _settlesS = double.PositiveInfinity;

    /// <summary>Null while it is not known.</summary>
    public int? CountAt(double timeS) => rules.Cells is { } configured ? (_count > 0 ? configured : null) : timeS >= _settlesS ? _count : null;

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
                (_count, _settlesS) = (reading.Values.Length, double.NegativeInfinity);
            }
            else if (reading.Index is { } index && _seen.Add(index) && (index >= _count || report.TimeS < _settlesS))
            {
                (_count, _settlesS) = (Math.Max(_count, index + 1), report.NamesEveryCell ? double.NegativeInfinity : report.TimeS + rules.LearnS);
            }
        }
    }

    public void Clear()
    {
        _seen.Clear();
        (_count, _settlesS) = (0, double.PositiveInfinity);
    }
}
