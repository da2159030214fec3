using FleetTwin.Contracts;

namespace FleetTwin.Grains.History;

/// <summary>The part of a pack's history that is not in its archive yet.</summary>
/// <param name="Checkpointed">The last entry that is.</param>
/// <param name="Tail">The entries since, as a keyframe.</param>
internal sealed record RecentHistory(PackId Pack, int CellCount, long Checkpointed, Segment Tail, IReadOnlyList<TrendRow> Trend);
