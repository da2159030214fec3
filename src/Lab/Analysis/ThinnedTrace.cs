using FleetTwin.Battery.Twins;

namespace FleetTwin.Lab.Analysis;

/// <summary>Evenly spaced points of every cell's trace, for plots. Memory is bounded: when it is full, every other point goes.</summary>
internal sealed class ThinnedTrace
{
    // Several points for each pixel of a plot, and at most about 30 MB for a pack of any size.
    private const int MaxPointsPerCell = 6000;
    private const int MaxPoints = 300_000;

    private readonly List<CellTrace> _cells = [];

    /// <param name="cell">From 1.</param>
    public void Add(int cell, TracePoint point)
    {
        while (_cells.Count < cell)
        {
            _cells.Add(new CellTrace());
        }

        _cells[cell - 1].Add(point, Math.Clamp(MaxPoints / _cells.Count, 2, MaxPointsPerCell));
    }

    public IReadOnlyList<TracePoint> Of(int cell) => _cells[cell - 1].Points;

    private sealed class CellTrace
    {
        private long _seen;
        private long _stride = 1;

        public List<TracePoint> Points { get; private set; } = [];

        public void Add(TracePoint point, int limit)
        {
            if (_seen++ % _stride != 0)
            {
                return;
            }

            Points.Add(point);
            if (Points.Count > limit)
            {
                Points = [.. Points.Where((_, i) => i % 2 == 0)];
                _stride *= 2;
            }
        }
    }
}
