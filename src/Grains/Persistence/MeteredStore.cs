using System.Diagnostics;

namespace FleetTwin.Grains.Persistence;

/// <summary>Counts a store's writes and times its journal.</summary>
internal sealed class MeteredStore(IStore store, TwinMetrics metrics) : IStore
{
    public TimeSpan AppendInterval => store.AppendInterval;

    public Task<StoredDocument?> ReadAsync(string key) => store.ReadAsync(key);

    public Task<string> WriteAsync(string key, byte[] data, string? expectedTag) => Counted(store.WriteAsync(key, data, expectedTag));

    public Task PutAsync(string key, byte[] data) => Counted(store.PutAsync(key, data));

    public Task DeleteAsync(string key) => Counted(store.DeleteAsync(key));

    public Task<IReadOnlyList<string>> ListAsync(string prefix) => store.ListAsync(prefix);

    public IJournal OpenJournal(int shard) => new MeteredJournal(store.OpenJournal(shard), metrics);

    /// <summary>The store belongs to whoever opened it.</summary>
    public ValueTask DisposeAsync() => ValueTask.CompletedTask;

    private T Counted<T>(T write)
    {
        metrics.StoreWrites.Add(1);
        return write;
    }

    private sealed class MeteredJournal(IJournal journal, TwinMetrics metrics) : IJournal
    {
        public IAsyncEnumerable<JournalBlock> ReadAsync(long after = 0) => journal.ReadAsync(after);

        public async Task<long> AppendAsync(byte[] block)
        {
            var started = Stopwatch.GetTimestamp();
            metrics.StoreWrites.Add(1);
            var position = await journal.AppendAsync(block).ConfigureAwait(false);
            metrics.JournalLatency.Record(Stopwatch.GetElapsedTime(started).TotalSeconds);
            return position;
        }

        public Task TrimAsync(long before)
        {
            metrics.StoreWrites.Add(1);
            return journal.TrimAsync(before);
        }
    }
}
