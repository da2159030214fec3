using System.Diagnostics;
using FleetTwin.Grains.Persistence;

namespace FleetTwin.Storage.Backup;

/// <summary>
/// Copies one store into an empty one, also while silos write to the source. The shard indexes go first and the journals are followed to the
/// very end, so the journals cover every checkpoint and segment that was copied between.
/// </summary>
internal sealed class StoreCopier(IStore source, IStore target)
{
    private const int AtOnce = 8;

    // Shorter than the least time between two trims of a journal.
    private static readonly TimeSpan JournalInterval = TimeSpan.FromSeconds(3);

    public async Task CopyAsync(CancellationToken cancellationToken)
    {
        var shards = await StoreCheck.CheckCatalogAsync(source);
        var journals = Enumerable.Range(0, shards).Select(shard => new JournalCopy(source.OpenJournal(shard), target.OpenJournal(shard))).ToList();
        Task FollowAsync() => Task.WhenAll(journals.Select(journal => journal.FollowAsync()));

        await CopyAsync(await source.ListAsync(StoreKeys.Shards));
        await FollowAsync();
        var followed = Stopwatch.StartNew();
        foreach (var prefix in StoreKeys.PackPrefixes)
        {
            foreach (var keys in (await source.ListAsync(prefix)).Chunk(AtOnce))
            {
                cancellationToken.ThrowIfCancellationRequested();
                await CopyAsync(keys);
                if (followed.Elapsed > JournalInterval)
                {
                    await FollowAsync();
                    followed.Restart();
                }
            }
        }

        await FollowAsync();
        await CopyAsync([StoreKeys.Catalog]);
        await CopyAsync(await source.ListAsync(StoreKeys.Models));
    }

    private Task CopyAsync(IEnumerable<string> keys) => Parallel.ForEachAsync(keys, new ParallelOptions { MaxDegreeOfParallelism = AtOnce }, async (key, _) =>
    {
        if (await source.ReadAsync(key) is { } document)
        {
            await target.PutAsync(key, document.Data);
        }
    });

    private sealed class JournalCopy(IJournal from, IJournal to)
    {
        private long _copied;

        public async Task FollowAsync()
        {
            await foreach (var block in from.ReadAsync(_copied))
            {
                await to.AppendAsync(block.Data);
                _copied = block.Position;
            }
        }
    }
}
