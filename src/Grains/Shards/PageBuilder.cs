using FleetTwin.Contracts.Fleets;

namespace FleetTwin.Grains.Shards;

/// <summary>Picks the first items after a cursor in one pass, holding no more than a page of them.</summary>
internal sealed class PageBuilder<T>(ListQuery query)
{
    private readonly Rank? _after = Rank.FromCursor(query.Cursor);
    private readonly PriorityQueue<T, Rank> _lastFirst = new(Comparer<Rank>.Create((a, b) => b.CompareTo(a)));
    private Rank _cutoff = new(double.PositiveInfinity, "", 0);
    private long _total;

    /// <summary>Counts items without seeing them, if the first of them could not be on the page.</summary>
    public bool TrySkip(Rank first, int count)
    {
        var skip = first.CompareTo(_cutoff) > 0;
        _total += skip ? count : 0;
        return skip;
    }

    public void Offer(Rank rank, T item)
    {
        _total++;
        if (rank.CompareTo(_cutoff) > 0 || (_after is { } cursor && rank.CompareTo(cursor) <= 0))
        {
            return;
        }

        if (_lastFirst.Count <= query.Limit)
        {
            _lastFirst.Enqueue(item, rank);
            return;
        }

        _lastFirst.EnqueueDequeue(item, rank);
        _cutoff = _lastFirst.TryPeek(out _, out var last) ? last : _cutoff;
    }

    public ShardPage<TResult> Build<TResult>(Func<T, TResult> describe) =>
        new([.. _lastFirst.UnorderedItems.Select(found => new Ranked<TResult>(found.Priority, describe(found.Element)))], _total);
}
