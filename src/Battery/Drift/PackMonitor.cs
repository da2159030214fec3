using FleetTwin.Battery.Screening;
using FleetTwin.Battery.Twins;

namespace FleetTwin.Battery.Drift;

/// <summary>Scores each cell by how far it reads from the pack.</summary>
internal sealed class PackMonitor(int cellCount)
{
    // About 4% of SoC on a sloping chemistry.
    private const double WarningV = 0.04;

    private double _readFrames;

    /// <summary>Replaced, never changed, since batches share it.</summary>
    public float[] DriftScores { get; private set; } = new float[cellCount];

    public void Add(in PackSample sample, ReadOnlySpan<float> probes, TwinSettings settings) => _readFrames += float.IsNaN(sample.ReferenceV) ? 0 : 1;

    public void Review(ReadOnlySpan<CellState> cells, FrameScreen screen, TwinSettings settings, AlertBook alerts)
    {
        var scores = (float[])DriftScores.Clone();
        for (var i = 0; _readFrames > 0 && i < cells.Length; i++)
        {
            scores[i] = cells[i].Monitor.Readings > 0 ? (float)(Math.Abs(cells[i].Monitor.MeanDeviationV) / WarningV) : scores[i];
        }

        (DriftScores, _readFrames) = (scores, 0);
    }

    public void ForgetModel(AlertBook alerts) => _readFrames = 0;

    public void ForgetCell(int cellIndex) => DriftScores = [.. DriftScores.Select((score, i) => i == cellIndex ? 0 : score)];

    public void Transfer(StateCodec codec)
    {
        codec.Field(ref _readFrames);
        codec.Fields(DriftScores);
    }
}
