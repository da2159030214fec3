namespace FleetTwin.Ingest.Joining;

/// <summary>The latest value of one quantity for each cell or probe, and when it was read.</summary>
internal sealed class LatestValues
{
    private static readonly (double Value, double TimeS) Never = (double.NaN, double.NegativeInfinity);

    private readonly List<(double Value, double TimeS)> _values = [];

    /// <summary>One more than the highest index heard of.</summary>
    public int Count => _values.Count;

    public double TimeS(int index) => index < Count ? _values[index].TimeS : Never.TimeS;

    /// <summary>NaN unless it was read at or after the given time.</summary>
    public double Since(double oldestS, int index) => index < Count && _values[index].TimeS >= oldestS ? _values[index].Value : double.NaN;

    public void Set(Reading reading, double timeS)
    {
        if (reading.Index is not { } index)
        {
            _values.Clear();
            _values.AddRange(reading.Values.Select(value => (value, timeS)));
            return;
        }

        _values.AddRange(Enumerable.Repeat(Never, Math.Max(0, index + 1 - Count)));
        _values[index] = (reading.Values[0], timeS);
    }

    public void Clear() => _values.Clear();
}
