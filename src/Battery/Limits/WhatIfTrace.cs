namespace FleetTwin.Battery.Limits;

/// <summary>Keeps a what-if's points. Of a long run it keeps the lowest and highest voltage of each stretch, and the end.</summary>
internal sealed class WhatIfTrace(int expectedPoints)
{
    public const int MaxPoints = 2000;

    // Two points a stretch, with room for the end.
    private readonly int stretchLength = expectedPoints <= MaxPoints ? 1 : (expectedPoints / ((MaxPoints / 2) - 1)) + 1;
    private readonly List<WhatIfPoint> kept = [];
    private readonly List<WhatIfPoint> stretch = [];
    private WhatIfPoint? last;

    public void Add(WhatIfPoint point)
    {
        last = point;
        stretch.Add(point);
        if (stretch.Count == stretchLength)
        {
            CloseStretch();
        }
    }

    public IReadOnlyList<WhatIfPoint> Finish()
    {
        CloseStretch();
        if (last is not null && !ReferenceEquals(kept[^1], last))
        {
            kept.Add(last);
        }

        return kept;
    }

    private void CloseStretch()
    {
        var (lowest, highest) = (stretch.MinBy(point => point.Voltage), stretch.MaxBy(point => point.Voltage));
        kept.AddRange(stretch.Where(point => ReferenceEquals(point, lowest) || ReferenceEquals(point, highest)));
        stretch.Clear();
    }
}
