using FleetTwin.Contracts;
using FleetTwin.Grains.Packs;
using FleetTwin.Grains.Persistence;

namespace FleetTwin.Grains.Shards;

/// <summary>An entry on its way into the journal.</summary>
internal readonly record struct DraftEntry(PackSlot Slot, byte[] Bytes, double ReceivedS);

/// <summary>A shard's two stored forms: the journal of its packs' entries, and the index that lets the journal's start be trimmed.</summary>
internal sealed class ShardArchive(int shard, IStore store, ShardIndex index)
{
    private readonly IJournal journal = store.OpenJournal(shard);
    private readonly Queue<(long Number, long Position)> blocks = new();
    private long lastBlock;
    private string? tag;

    private string Key => StoreKeys.Shard(shard);

    public async Task RecoverAsync()
    {
        var (firstNeeded, lastKnown) = (1L, 0L);
        if (await store.ReadAsync(Key) is { } stored)
        {
            using var reader = StoredFormat.Shard.Open(stored.Data, Key);
            (tag, firstNeeded, lastKnown) = (stored.Tag, reader.ReadInt64(), reader.ReadInt64());
            index.Read(reader);
        }

        await foreach (var block in journal.ReadAsync())
        {
            using var reader = StoredFormat.Journal.Open(block.Data, $"journal {shard}, position {block.Position}");
            var number = reader.ReadInt64();
            if (lastBlock == 0 ? number > firstNeeded : number != lastBlock + 1)
            {
                throw Incomplete();
            }

            lastBlock = number;
            blocks.Enqueue((number, block.Position));
            foreach (var (key, bytes) in reader.ReadList(() => (reader.ReadString(), reader.ReadBlob())))
            {
                Recover(index.Find(key) ?? index.GetOrAdd(PackId.Parse(key)), bytes);
            }
        }

        if (lastBlock < lastKnown)
        {
            throw Incomplete();
        }
    }

    /// <summary>Makes the entries durable, and only then lets their packs see them.</summary>
    public async Task AppendAsync(IReadOnlyList<DraftEntry> entries)
    {
        var position = await journal.AppendAsync(StoredFormat.Journal.Write(writer =>
        {
            writer.Write(lastBlock + 1);
            writer.WriteList(entries, entry =>
            {
                writer.Write(entry.Slot.Key);
                writer.WriteBlob(entry.Bytes);
            });
        }));
        blocks.Enqueue((++lastBlock, position));
        foreach (var entry in entries)
        {
            entry.Slot.Tail.Add(new EntryQueue.Item(entry.Bytes, lastBlock, entry.ReceivedS));
        }

        index.Touch();
    }

    /// <summary>The index as it stands. Take it only while no block is being written, when all that it says is durable.</summary>
    public Snapshot Capture()
    {
        var firstNeeded = index.Slots.Min(slot => slot.Tail.Oldest?.Block) ?? Math.Max(1, lastBlock);
        return new Snapshot(firstNeeded, StoredFormat.Shard.Write(writer =>
        {
            writer.Write(firstNeeded);
            writer.Write(lastBlock);
            index.Write(writer);
        }));
    }

    public async Task SaveAsync(Snapshot snapshot) => tag = await store.WriteAsync(Key, snapshot.Bytes, tag);

    /// <summary>Lets go of the blocks that a saved snapshot does not need.</summary>
    public async Task TrimAsync(Snapshot saved)
    {
        var count = blocks.Count;
        while (blocks.TryPeek(out var block) && block.Number < saved.FirstNeeded)
        {
            blocks.Dequeue();
        }

        if (blocks.Count < count)
        {
            await journal.TrimAsync(blocks.Peek().Position);
        }
    }

    private void Recover(PackSlot slot, byte[] bytes)
    {
        var entry = PackEntry.FromBytes(bytes);
        if (entry.Position > slot.Admitted)
        {
            slot.Admit(entry);
        }

        if (entry.Position > slot.Tail.Last)
        {
            slot.Tail.Add(entry.Position == slot.Tail.Last + 1 ? new EntryQueue.Item(bytes, lastBlock, entry.ReceivedS) : throw Incomplete());
        }
    }

    private UnavailableException Incomplete() => new($"The journal of shard {shard} is missing blocks, so the store is corrupt. Restore it from a backup.");

    public sealed record Snapshot(long FirstNeeded, byte[] Bytes);
}
