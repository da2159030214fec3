using System.Globalization;
using Azure;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using FleetTwin.Battery;
using FleetTwin.Contracts;
using FleetTwin.Grains.Persistence;

namespace FleetTwin.Storage.Blobs;

/// <summary>The store of a cluster: one container, with a block blob for each document and append blobs for the journals.</summary>
internal sealed class BlobStore : IStore
{
    private const string Documents = "documents/";
    private const string FormatName = "format";
    private const int FormatVersion = 1;

    private readonly BlobContainerClient _container;

    private BlobStore(BlobContainerClient container) => _container = container;

    /// <summary>Keeps eight shards and their checkpoints under a hundred writes a second, at any load.</summary>
    public TimeSpan AppendInterval => TimeSpan.FromMilliseconds(100);

    /// <summary>The blocks in one journal blob. An append blob holds 50,000, and only a whole blob can be trimmed.</summary>
    internal int BlocksPerBlob { get; set; } = 2_000;

    /// <summary>Opens the container's store, or makes a new one.</summary>
    /// <exception cref="BadInputException">The account cannot be reached, or the container holds something else or a newer format.</exception>
    public static async Task<BlobStore> OpenAsync(BlobStorageOptions options, string containerName)
    {
        // The oldest version with all that is used here, so that an emulator needs to be no newer than it must.
        var client = BlobStorageOptions.Impatient(new BlobClientOptions(BlobClientOptions.ServiceVersion.V2024_11_04));
        try
        {
            var service = options.BlobEndpoint is { } endpoint ? new BlobServiceClient(endpoint, options.CreateCredential(), client) : new BlobServiceClient(options.ConnectionString, client);
            var store = new BlobStore(service.GetBlobContainerClient(containerName));
            await store.CheckFormatAsync();
            return store;
        }
        catch (FormatException error)
        {
            throw new BadInputException("The setting cluster.storage.connectionString is not an Azure Storage connection string.", error);
        }
        catch (UnavailableException error)
        {
            throw new BadInputException($"{error.Message} Check the setting cluster.storage.", error);
        }
    }

    public async Task<StoredDocument?> ReadAsync(string key) =>
        await _container.ReadAsync(Documents + key) is { } blob ? new StoredDocument(blob.Content.ToArray(), blob.Details.ETag.ToString()) : null;

    public Task<string> WriteAsync(string key, byte[] data, string? expectedTag) =>
        UploadAsync(Documents + key, data, expectedTag is null ? new BlobRequestConditions { IfNoneMatch = ETag.All } : new BlobRequestConditions { IfMatch = new ETag(expectedTag) });

    public Task PutAsync(string key, byte[] data) => UploadAsync(Documents + key, data, null);

    public Task DeleteAsync(string key) => _container.DeleteAsync(Documents + key);

    public async Task<IReadOnlyList<string>> ListAsync(string prefix) => (await _container.ListAsync(Documents + prefix)).ConvertAll(name => name[Documents.Length..]);

    public IJournal OpenJournal(int shard) => new BlobJournal(_container, string.Create(CultureInfo.InvariantCulture, $"journal/{shard}/"), BlocksPerBlob);

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;

    private Task<string> UploadAsync(string name, byte[] data, BlobRequestConditions? conditions) => BlobCalls.RunAsync(name, async () =>
        (await _container.GetBlobClient(name).UploadAsync(new BinaryData(data), new BlobUploadOptions { Conditions = conditions })).Value.ETag.ToString());

    private async Task CheckFormatAsync()
    {
        await BlobCalls.RunAsync(_container.Name, () => _container.CreateIfNotExistsAsync());

        // Listed before the marker is read, so that another silo that is just making the store is not taken for a stranger.
        var inUse = await BlobCalls.RunAsync(_container.Name, async () => await _container.GetBlobsAsync().AnyAsync());
        var marker = await _container.ReadAsync(FormatName);
        if (marker is null && !inUse)
        {
            await UploadAsync(FormatName, BinaryData.FromString($"FleetTwin {FormatVersion}").ToArray(), null);
        }
        else if (marker?.Content.ToString().Split(' ') is not ["FleetTwin", var text] || !int.TryParse(text, CultureInfo.InvariantCulture, out var version))
        {
            throw new BadInputException($"The container \"{_container.Name}\" holds something other than a FleetTwin store. Give cluster.name another value.");
        }
        else if (version > FormatVersion)
        {
            throw new BadInputException($"The container \"{_container.Name}\" has format {version}, from a newer version of FleetTwin; this one reads up to {FormatVersion}. Upgrade FleetTwin.");
        }
    }
}
