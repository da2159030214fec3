using FleetTwin.Battery.Drift;
using FleetTwin.Contracts.Grains;

namespace FleetTwin.Grains.Shards;

/// <summary>A shard as its packs use it. A pack is named by its key, FLEET/PACK.</summary>
[Alias("shard-journal")]
internal interface IShardJournalGrain : IShardGrain
{
    /// <summary>The pack's durable entries after a position; only the first of them, if they are large.</summary>
    Task<PackTail> FetchAsync(string pack, long after);

    Task IndexAsync(string pack, PackDigest digest);

    /// <summary>Says that the pack's checkpoint holds everything up to a position.</summary>
    Task ReleaseAsync(string pack, long position);
}

/// <param name="Checkpointed">The shard has no entries up to here.</param>
/// <param name="Indexed">The index shows the pack as of this entry.</param>
/// <param name="Last">The newest durable entry.</param>
internal sealed record PackTail(long Checkpointed, long Indexed, long Last, byte[][] Entries);

/// <summary>What the fleet index keeps of a pack.</summary>
/// <param name="Alerts">All of the pack's alerts, or null if the index has them.</param>
internal sealed record PackDigest(long Position, PackFigures Figures, CellRow[] Cells, Alert[]? Alerts);
