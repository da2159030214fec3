namespace FleetTwin.Grains.Persistence;

/// <summary>
/// Durable documents and journals. A write has returned only once it would survive a power cut. Any failure of the medium is an
/// <see cref="Contracts.UnavailableException"/>, after which the write may or may not have happened.
/// Keys are made of <c>[A-Za-z0-9_.~/-]</c> and are case-sensitive.
/// </summary>
internal interface IStore : IAsyncDisposable
{
    /// <summary>The least time between two appends to one journal, where each write is paid for.</summary>
    TimeSpan AppendInterval { get; }

    Task<StoredDocument?> ReadAsync(string key);

    /// <summary>Writes only if the document still has <paramref name="expectedTag"/>, or for null does not exist. Returns the new tag.</summary>
    /// <exception cref="StoreConflictException">Someone else has written it.</exception>
    Task<string> WriteAsync(string key, byte[] data, string? expectedTag);

    /// <summary>Writes whatever is there.</summary>
    Task PutAsync(string key, byte[] data);

    /// <summary>Deletes the document if it exists.</summary>
    Task DeleteAsync(string key);

    /// <summary>The keys that start with the prefix, in ordinal order.</summary>
    Task<IReadOnlyList<string>> ListAsync(string prefix);

    IJournal OpenJournal(int shard);
}

/// <summary>One writer's view of a shard's append-only log. It reads to the end first, and makes one call at a time.</summary>
internal interface IJournal
{
    /// <summary>The largest block that every store takes.</summary>
    const int MaxBlockBytes = 4_000_000;

    /// <summary>Every block that is kept after a position, oldest first.</summary>
    IAsyncEnumerable<JournalBlock> ReadAsync(long after = 0);

    /// <summary>Appends only if nothing else has been appended since this view last read or wrote. Returns the block's position; positions rise.</summary>
    /// <exception cref="StoreConflictException">Another writer has appended. This view is of no more use.</exception>
    Task<long> AppendAsync(byte[] block);

    /// <summary>Lets go of blocks before a position. Some may be kept, and the newest always is.</summary>
    Task TrimAsync(long before);
}

internal sealed record StoredDocument(byte[] Data, string Tag);

internal sealed record JournalBlock(long Position, byte[] Data);

/// <summary>A conditional write lost to another writer.</summary>
internal sealed class StoreConflictException(string message) : Exception(message);
