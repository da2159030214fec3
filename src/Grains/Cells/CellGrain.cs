using FleetTwin.Battery.Twins;
using FleetTwin.Grains.Placement;
using Orleans.Concurrency;

namespace FleetTwin.Grains.Cells;

/// <summary>One physical cell, keyed by FLEET/PACK/N. Only its pack calls it.</summary>
[Alias("cell")]
internal interface ICellGrain : IGrainWithStringKey
{
    /// <summary>Steps the cell through its column of a batch. It answers through the work, since a reply would double the cost of the call.</summary>
    [OneWay]
    void Advance(CellWork work, int index);

    /// <summary>The same with a reply, which says why if the cell cannot do it.</summary>
    Task AdvanceAsync(CellWork work, int index);
}

/// <summary>
/// Holds a cell's NDC state, health estimate and drift monitor, and runs its predictor. Its pack stores and restores it.
/// It asks for no services, because a scope that has resolved one adds a tenth to the memory of a fleet.
/// </summary>
[GrainType(TypeName)]
[CallerPlacement]
internal sealed class CellGrain : ICellGrain
{
    public const string TypeName = "cell";

    private CellMemory? _memory;
    private long _position;

    public void Advance(CellWork work, int index)
    {
        if (work.IsDone(index))
        {
            return;
        }

        if (_memory is null || _position != work.From)
        {
            _memory = new CellMemory(work.StartOf(index));
        }

        // A step that fails leaves a state that no batch continues from.
        _position = 0;
        CellTwin.Advance(ref _memory.State, work.Batch, index, work.Settings);
        _position = work.From + 1;
        work.Done(index, _memory);
    }

    public Task AdvanceAsync(CellWork work, int index)
    {
        Advance(work, index);
        return Task.CompletedTask;
    }
}

/// <summary>
/// A cell's state. Only the cell writes to it, and only during its pack's turn; the pack reads it between batches.
/// So the pack needs no copy of its own, which would add a tenth to the memory of a fleet.
/// </summary>
internal sealed class CellMemory(in CellState state)
{
    public CellState State = state;
}
