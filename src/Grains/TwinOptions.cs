namespace FleetTwin.Grains;

/// <summary>The settings of the grains: the <c>twins</c> section of the configuration.</summary>
internal sealed record TwinOptions
{
    /// <summary>How many shards a new store gets. An existing store keeps its own number.</summary>
    public int Shards { get; init; } = 8;

    public int MaxPacks { get; init; } = 100_000;

    public double CheckpointIntervalS { get; init; } = 300;

    /// <summary>A pack is stale after this long without a new frame, or after three of its own intervals if that is longer.</summary>
    public double StaleAfterS { get; init; } = 600;

    /// <summary>How far behind a pack's newest sample its full history is kept. Hourly trends are kept for good.</summary>
    public double HistoryDays { get; init; } = 30;

    /// <summary>Whether a pack that reports every <paramref name="stepS"/> has been silent for too long.</summary>
    public bool IsStale(double silentS, double stepS)
    {
        // A longer step was a gap, and says nothing about the pack's rhythm.
        const double LongestStepS = 1_800;
        return silentS > Math.Max(StaleAfterS, stepS <= LongestStepS ? 3 * stepS : 0);
    }
}
