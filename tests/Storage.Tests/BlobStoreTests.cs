using Azure.Storage.Blobs;
using FleetTwin.Battery;
using FleetTwin.Grains.Persistence;
using FleetTwin.Storage.Blobs;

namespace FleetTwin.Storage.Tests;

public sealed class BlobStoreTests(BlobStoreTests.Emulator emulator) : StoreContract, IClassFixture<BlobStoreTests.Emulator>
{
    private readonly string _container = $"test-{Guid.NewGuid():N}";

    [Theory]
    [InlineData("format", "FleetTwin 2", "newer version")]
    [InlineData("holiday.jpg", "", "something other than a FleetTwin store")]
    public async Task A_container_that_is_not_ours_to_use_is_refused_and_left_untouched(string blob, string content, string cause)
    {
        var client = new BlobContainerClient(emulator.ConnectionString, _container);
        await client.CreateAsync();
        await client.UploadBlobAsync(blob, BinaryData.FromString(content));

        Assert.Contains(cause, (await Assert.ThrowsAsync<BadInputException>(OpenAsync)).Message);
        Assert.Equal([blob], await client.GetBlobsAsync().Select(found => found.Name).ToListAsync());
    }

    private protected override async Task<IStore> OpenAsync()
    {
        var store = await BlobStore.OpenAsync(new BlobStorageOptions { ConnectionString = emulator.ConnectionString }, _container);

        // So that every test crosses from one blob to the next.
        store.BlocksPerBlob = 3;
        return store;
    }

    public sealed class Emulator : IAsyncLifetime
    {
        private Azurite? _azurite;

        public string? ConnectionString => _azurite?.ConnectionString;

        public async ValueTask InitializeAsync() => _azurite = await Azurite.StartAsync();

        public ValueTask DisposeAsync()
        {
            _azurite?.Dispose();
            return ValueTask.CompletedTask;
        }
    }
}
