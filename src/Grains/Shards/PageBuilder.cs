using FleetTwin.Contracts.Fleets;

namespace FleetTwin.Grains.Shards;

/// <summary>Picks the first items after a cursor in one pass, holding no more than a page of them.</summary>
internal sealed class PageBuilder<T>(ListQuery query)
{
    private readonly Rank? after = Rank.FromCursor(query.Cursor);
    private readonly PriorityQueue<T, Rank> lastFirst = new(Comparer<Rank>.Create((a, b) => b.CompareTo(a)));
    private Rank cutoff = new(double.PositiveInfinity, "", 0);
    private long total;

    /// <summary>Counts items without seeing them, if the first of them could not be on the page.</summary>
    public bool TrySkip(Rank first, int count)
    {
        var skip = first.CompareTo(cutoff) > 0;
        total += skip ? count : 0;
        return skip;
    }

    public void Offer(Rank rank, T item)
    {
        total++;
        if (rank.CompareTo(cutoff) > 0 || (after is { } cursor && rank.CompareTo(cursor) <= 0))
        {
            return;
        }

        if (lastFirst.Count <= query.Limit)
        {
            lastFirst.Enqueue(item, rank);
            return;
        }

        lastFirst.EnqueueDequeue(item, rank);
        cutoff = lastFirst.TryPeek(out _, out var last) ? last : cutoff;
    }

    public ShardPage<TResult> Build<TResult>(Func<T, TResult> describe) =>
        new([.. lastFirst.UnorderedItems.Select(found => new Ranked<TResult>(found.Priority, describe(found.Element)))], total);
}
