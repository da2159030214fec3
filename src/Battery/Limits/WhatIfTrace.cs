namespace FleetTwin.Battery.Limits;

/// <summary>Keeps a what-if's points. Of a long run it keeps the lowest and highest voltage of each stretch, and the end.</summary>
internal sealed class WhatIfTrace(int expectedPoints)
{
    public const int MaxPoints = 2000;

    // Two points a stretch, with room for the end.
    private readonly int _stretchLength = expectedPoints <= MaxPoints ? 1 : (expectedPoints / ((MaxPoints / 2) - 1)) + 1;
    private readonly List<WhatIfPoint> _kept = [];
    private readonly List<WhatIfPoint> _stretch = [];
    private WhatIfPoint? _last;

    public void Add(WhatIfPoint point)
    {
        _last = point;
        _stretch.Add(point);
        if (_stretch.Count == _stretchLength)
        {
            CloseStretch();
        }
    }

    public IReadOnlyList<WhatIfPoint> Finish()
    {
        CloseStretch();
        if (_last is not null && !ReferenceEquals(_kept[^1], _last))
        {
            _kept.Add(_last);
        }

        return _kept;
    }

    private void CloseStretch()
    {
        var (lowest, highest) = (_stretch.MinBy(point => point.Voltage), _stretch.MaxBy(point => point.Voltage));
        _kept.AddRange(_stretch.Where(point => ReferenceEquals(point, lowest) || ReferenceEquals(point, highest)));
        _stretch.Clear();
    }
}
