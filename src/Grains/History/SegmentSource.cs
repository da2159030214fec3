using FleetTwin.Grains.Persistence;

namespace FleetTwin.Grains.History;

/// <summary>A pack's stored segments and its tail, as one list in the order of its entries.</summary>
internal sealed class SegmentSource(IStore store, RecentHistory recent, List<SegmentInfo> index)
{
    public RecentHistory Recent => recent;

    public IReadOnlyList<SegmentInfo> Index => index;

    public static async Task<SegmentSource> OpenAsync(IStore store, RecentHistory recent)
    {
        var stored = (await SegmentInfo.ListAsync(store, recent.Pack)).Where(segment => segment.After < recent.Checkpointed);
        return new SegmentSource(store, recent, [.. stored, recent.Tail.Describe(recent.Checkpointed)]);
    }

    /// <summary>Null for a segment that the retention has removed since the listing.</summary>
    public async Task<Segment?> ReadAsync(int i)
    {
        if (i == index.Count - 1)
        {
            return recent.Tail;
        }

        var key = index[i].ToKey(recent.Pack);
        return await store.ReadAsync(key) is { } stored ? Segment.FromBytes(stored.Data, key) : null;
    }

    /// <summary>About how many frames lie in a range, taking each segment's as evenly spread.</summary>
    public double CountFrames(double fromS, double toS) => index.Where(segment => segment.Overlaps(fromS, toS)).Sum(segment =>
        segment.Frames * (Math.Min(toS, segment.MaxTimeS) - Math.Max(fromS, segment.MinTimeS) + 1) / (segment.MaxTimeS - segment.MinTimeS + 1));
}
