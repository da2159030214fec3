namespace FleetTwin.Grains.Shards;

/// <summary>A pack's durable entries that its checkpoint does not hold yet.</summary>
internal sealed class EntryQueue(long checkpointed, long indexed)
{
    // Decoded, this is a few megabytes of frames.
    private const int MaxFetchBytes = 1 << 19;

    private readonly List<Item> _items = [];

    public long Checkpointed { get; private set; } = checkpointed;

    /// <summary>The last entry that the pack has applied and reported.</summary>
    public long Indexed { get; private set; } = indexed;

    public long Last => Checkpointed + _items.Count;

    public long Bytes { get; private set; }

    /// <summary>The size of the entries after <see cref="Indexed"/>.</summary>
    public long WaitingBytes { get; private set; }

    public bool IsWaiting => Indexed < Last;

    public Item? Oldest => _items.Count > 0 ? _items[0] : null;

    public Item? OldestWaiting => IsWaiting ? _items[(int)(Indexed - Checkpointed)] : null;

    public void Add(Item item)
    {
        _items.Add(item);
        Bytes += item.Bytes.Length;
        WaitingBytes += Last > Indexed ? item.Bytes.Length : 0;
    }

    public PackTail Fetch(long after)
    {
        var entries = new List<byte[]>();
        for (long i = after - Checkpointed, bytes = 0; i >= 0 && i < _items.Count && bytes < MaxFetchBytes; i++)
        {
            entries.Add(_items[(int)i].Bytes);
            bytes += entries[^1].Length;
        }

        return new PackTail(Checkpointed, Indexed, Last, [.. entries]);
    }

    public void MarkIndexed(long position)
    {
        for (; Indexed < position; Indexed++)
        {
            WaitingBytes -= _items[(int)(Indexed - Checkpointed)].Bytes.Length;
        }
    }

    /// <summary>Forgets entries up to a position, but none that the index has yet to show.</summary>
    public void Release(long position)
    {
        var count = (int)Math.Max(0, Math.Min(position, Indexed) - Checkpointed);
        Bytes -= _items.Take(count).Sum(item => (long)item.Bytes.Length);
        _items.RemoveRange(0, count);
        Checkpointed += count;
    }

    /// <param name="Block">The number of the journal block that holds it.</param>
    public readonly record struct Item(byte[] Bytes, long Block, double ReceivedS);
}
