using FleetTwin.Battery;
using FleetTwin.Grains.Catalog;
using FleetTwin.Grains.Persistence;
using FleetTwin.Storage.Sqlite;

namespace FleetTwin.Storage.Tests;

public sealed class SqliteStoreTests : StoreContract, IDisposable
{
    private readonly TempFolder _scratch = new();

    private string Folder => _scratch.PathOf("a folder?with#odd%20marks");

    private SqliteFile Database => DataFolder.DatabaseIn(Folder);

    [Theory]
    [InlineData("PRAGMA user_version = 2", "newer version")]
    [InlineData("PRAGMA application_id = 1", "not a FleetTwin store")]
    [InlineData("UPDATE documents SET data = unhex(hex(substr(data, 1, 9)) || 'FF' || hex(substr(data, 11)))", "corrupt")]
    [InlineData("INSERT INTO journal VALUES (0, 1, x'00')", "corrupt")]
    public async Task A_store_that_cannot_be_trusted_is_refused_and_left_untouched(string damage, string cause)
    {
        await FillAsync();
        using (var connection = Database.OpenForWriting(create: false))
        {
            connection.Run(damage);
        }

        await AssertRefusedAsync(cause);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(4_096)]
    public async Task A_file_with_an_overwritten_page_is_refused_and_left_untouched(int offset)
    {
        await FillAsync();
        var bytes = await File.ReadAllBytesAsync(Database.Path);
        new Random(1).NextBytes(bytes.AsSpan(offset, 4_096));
        await File.WriteAllBytesAsync(Database.Path, bytes);

        await AssertRefusedAsync("corrupt");
    }

    [Fact]
    public async Task A_document_in_a_newer_format_is_refused()
    {
        await FillAsync();
        await using (var store = await OpenAsync())
        {
            await store.PutAsync("checkpoints/a~b~", (StoredFormat.Checkpoint with { Version = 999 }).Write(_ => { }));
        }

        await AssertRefusedAsync("newer version");
    }

    public void Dispose() => _scratch.Dispose();

    private protected override async Task<IStore> OpenAsync() => await SqliteStore.OpenAsync(Folder);

    private async Task FillAsync()
    {
        await using var store = await OpenAsync();
        await store.PutAsync(StoreKeys.Catalog, new CatalogState(1, 1, null, [], new Dictionary<string, string>()).ToBytes());
    }

    private async Task AssertRefusedAsync(string cause)
    {
        string[] Contents() => [.. Directory.GetFiles(Folder).Order().Select(file => file + Convert.ToHexString(File.ReadAllBytes(file)))];
        var before = Contents();

        Assert.Contains(cause, (await Assert.ThrowsAsync<BadInputException>(OpenAsync)).Message);
        Assert.Equal(before, Contents());
    }
}
