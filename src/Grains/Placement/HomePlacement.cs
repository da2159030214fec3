using Orleans.Placement;
using Orleans.Runtime.Placement;

namespace FleetTwin.Grains.Placement;

/// <summary>Places a grain on its home silo, which <see cref="Homes"/> picks.</summary>
[GenerateSerializer]
[Immutable]
[Alias("home-placement")]
internal sealed class HomePlacement : PlacementStrategy;

[AttributeUsage(AttributeTargets.Class)]
internal sealed class HomePlacementAttribute() : PlacementAttribute(new HomePlacement());

/// <summary>
/// Gives each shard and pack a home by rendezvous hashing: every silo scores the grain, and the highest score wins. When a silo
/// joins or leaves, only its own share changes home. A grain that finds itself away leaves at a cheap moment, and wakes at home.
/// </summary>
internal sealed class Homes(ISiloStatusOracle silos) : IPlacementDirector
{
    public Task<SiloAddress> OnAddActivation(PlacementStrategy strategy, PlacementTarget target, IPlacementContext context) =>
        Task.FromResult(HomeOf(target.GrainIdentity, context.GetCompatibleSilos(target)) ?? context.LocalSilo);

    public bool IsAway(GrainId grain) => HomeOf(grain, silos.GetApproximateSiloStatuses(onlyActive: true).Keys) is { } home && !home.Equals(silos.SiloAddress);

    private static SiloAddress? HomeOf(GrainId grain, IEnumerable<SiloAddress> candidates) =>
        candidates.MaxBy(silo => StableHash.ComputeHash($"{silo.Endpoint} {grain}"));
}
