using FleetTwin.Battery.Twins;
using Orleans.Placement;
using Orleans.Runtime.Placement;

namespace FleetTwin.Grains.Cells;

/// <summary>One physical cell, keyed by FLEET/PACK/N.</summary>
[Alias("cell")]
internal interface ICellGrain : IGrainWithStringKey
{
    /// <summary>Steps the cell through its column of a batch.</summary>
    ValueTask<CellReply> AdvanceAsync(CellWork work, int index);
}

/// <summary>Holds a cell's NDC state, health estimate and drift monitor, and runs its predictor. Its pack stores and restores it.</summary>
[GrainType("cell")]
[PreferLocalPlacement]
internal sealed class CellGrain(IGrainContext context) : IGrainBase, ICellGrain
{
    private CellMemory? memory;
    private long position;

    public IGrainContext GrainContext => context;

    public ValueTask<CellReply> AdvanceAsync(CellWork work, int index)
    {
        if (work is not { Batch: { } batch, Settings: { } settings })
        {
            MoveTo(work.PackSilo);
            return new(new CellReply { Outcome = CellOutcome.Elsewhere });
        }

        if (work.Seed is not null)
        {
            memory = new CellMemory(work.Seed[index]);
        }
        else if (memory is null || position != work.From)
        {
            return new(new CellReply { Outcome = CellOutcome.Lost });
        }

        CellTwin.Advance(ref memory.State, batch, index, settings);
        position = work.From + 1;
        return new(new CellReply { Outcome = CellOutcome.Advanced, Memory = memory });
    }

    private void MoveTo(SiloAddress? silo)
    {
        if (silo is not null)
        {
            RequestContext.Set(IPlacementDirector.PlacementHintKey, silo);
            this.MigrateOnIdle();
        }
    }
}
