namespace FleetTwin.Contracts.Grains;

/// <summary>The shards of the store behind a grain factory.</summary>
internal sealed class ShardDirectory(IGrainFactory grains)
{
    private IShardGrain[]? _shards;

    public IGrainFactory Grains => grains;

    public ICatalogGrain Catalog => grains.GetGrain<ICatalogGrain>(0);

    public async ValueTask<IShardGrain[]> AllAsync() =>
        _shards ??= [.. Enumerable.Range(0, await Retry.CallAsync(Catalog.GetShardCountAsync)).Select(shard => grains.GetGrain<IShardGrain>(shard))];

    public async ValueTask<IShardGrain> OfAsync(string packKey)
    {
        var all = await AllAsync();
        return all[ShardMap.ShardOf(packKey, all.Length)];
    }

    public async Task<T[]> AskAllAsync<T>(Func<IShardGrain, Task<T>> call) =>
        await Task.WhenAll((await AllAsync()).Select(shard => Retry.CallAsync(() => call(shard))));

    public async Task TellAllAsync(Func<IShardGrain, Task> call) =>
        await Task.WhenAll((await AllAsync()).Select(shard => Retry.CallAsync(() => call(shard))));
}
