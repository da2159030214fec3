using FleetTwin.Battery.Twins;

namespace FleetTwin.Grains.Cells;

/// <summary>A batch, shared by all of a pack's cells. The batch itself never leaves the pack's silo: a cell that is elsewhere moves there.</summary>
[GenerateSerializer]
[Immutable]
[Alias("cell-work")]
internal sealed class CellWork
{
    /// <summary>Names the state that the batch continues from.</summary>
    [Id(0)]
    public long From { get; init; }

    [Id(1)]
    public SiloAddress? PackSilo { get; init; }

    [field: NonSerialized]
    public PackBatch? Batch { get; init; }

    [field: NonSerialized]
    public TwinSettings? Settings { get; init; }

    /// <summary>The states to continue from, when the cells do not have them.</summary>
    [field: NonSerialized]
    public CellState[]? Seed { get; init; }
}

internal enum CellOutcome
{
    Advanced,

    /// <summary>The cell does not hold the state that the batch continues from.</summary>
    Lost,

    /// <summary>The cell is on another silo than its pack, and is on its way.</summary>
    Elsewhere,
}

[GenerateSerializer]
[Immutable]
[Alias("cell-reply")]
internal readonly struct CellReply
{
    [Id(0)]
    public CellOutcome Outcome { get; init; }

    [field: NonSerialized]
    public CellMemory? Memory { get; init; }
}

/// <summary>
/// A cell's state. Only the cell writes to it, and only during its pack's call; the pack reads it between calls.
/// So the pack needs no copy of its own, which would add a tenth to the memory of a fleet.
/// </summary>
internal sealed class CellMemory(in CellState state)
{
    public CellState State = state;
}
