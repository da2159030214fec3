using System.Collections.Concurrent;
using FleetTwin.Battery.Models;
using FleetTwin.Contracts;
using FleetTwin.Grains.Persistence;

namespace FleetTwin.Grains.Catalog;

/// <summary>
/// Model files by the hash of their content. A pack's journal names the hash, so its history replays through the very model that it
/// ran on, whatever has been uploaded or shipped since. All of a silo's cells share one copy of each model.
/// </summary>
internal sealed class ModelStore(IStore store)
{
    private readonly ConcurrentDictionary<string, ModelFile> _files = new();
    private readonly ConcurrentDictionary<string, CellModel> _models = new();

    public Task PutAsync(byte[] file) => store.PutAsync(StoreKeys.Model(StoreKeys.HashOf(file)), file);

    public async Task<byte[]> ReadBytesAsync(string sha256)
    {
        var key = StoreKeys.Model(sha256);
        var data = (await store.ReadAsync(key))?.Data ?? throw new UnavailableException($"The stored model \"{key}\" is missing. Upload it again, or restore the store from a backup.");
        StoreKeys.Check(key, data);
        return data;
    }

    public async ValueTask<ModelFile> GetFileAsync(string sha256) =>
        _files.TryGetValue(sha256, out var file) ? file : _files.GetOrAdd(sha256, ModelFile.Read(await ReadBytesAsync(sha256), StoreKeys.Model(sha256)));

    public async ValueTask<CellModel> GetAsync(string sha256) =>
        _models.TryGetValue(sha256, out var model) ? model : _models.GetOrAdd(sha256, CellModel.From(await GetFileAsync(sha256)));
}
