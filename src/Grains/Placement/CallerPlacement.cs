using Orleans.Placement;
using Orleans.Runtime.Placement;

namespace FleetTwin.Grains.Placement;

/// <summary>
/// Places a cell on the silo of the pack that calls it, and lists it in no directory. When a pack moves, its cells wake
/// beside it from its state, and those left behind are never called again and go when idle.
/// </summary>
[GenerateSerializer]
[Immutable]
[Alias("caller-placement")]
internal sealed class CallerPlacement : PlacementStrategy
{
    public override bool IsUsingGrainDirectory => false;
}

[AttributeUsage(AttributeTargets.Class)]
internal sealed class CallerPlacementAttribute() : PlacementAttribute(new CallerPlacement());

internal sealed class CallerPlacementDirector : IPlacementDirector
{
    public Task<SiloAddress> OnAddActivation(PlacementStrategy strategy, PlacementTarget target, IPlacementContext context) => Task.FromResult(context.LocalSilo);
}
