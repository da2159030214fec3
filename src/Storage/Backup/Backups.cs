using FleetTwin.Battery;
using FleetTwin.Contracts;
using FleetTwin.Grains.Persistence;
using FleetTwin.Storage.Sqlite;

namespace FleetTwin.Storage.Backup;

/// <summary>A backup is one SQLite file in the form of a single machine's store, whichever store it came from.</summary>
internal static class Backups
{
    public static Task FromFolderAsync(string folder, string file) => WriteAsync(file, (_, draft) =>
    {
        var database = DataFolder.DatabaseIn(folder);
        if (!database.HoldsStore(unchanging: false))
        {
            throw new BadInputException($"There is no store in {folder}. Give the server's --data folder, or its --config.");
        }

        database.CopyTo(draft);
        return Task.CompletedTask;
    });

    public static Task FromStoreAsync(IStore source, string file, CancellationToken cancellationToken) => WriteAsync(file, async (scratch, draft) =>
    {
        await using (var copy = await SqliteStore.OpenAsync(scratch))
        {
            await CopyAsync(source, copy, cancellationToken);
        }

        File.Move(DataFolder.DatabaseIn(scratch).Path, draft);
    });

    /// <summary>Checks the whole backup, and only then opens the target, which must be empty.</summary>
    public static async Task RestoreAsync(string file, Func<Task<IStore>> openTarget, CancellationToken cancellationToken)
    {
        await using var backup = await OpenAsync(file);
        await using var target = await openTarget();
        if ((await target.ListAsync("")).Count > 0)
        {
            throw new BadInputException("The store to restore into is not empty, and was left as it is. Give a new --data folder, or a new cluster.name.");
        }

        await target.PutAsync(StoreCheck.RestoreMarker, [1]);
        await CopyAsync(backup, target, cancellationToken);
        await target.DeleteAsync(StoreCheck.RestoreMarker);
    }

    private static async Task CopyAsync(IStore source, IStore target, CancellationToken cancellationToken)
    {
        try
        {
            await new StoreCopier(source, target).CopyAsync(cancellationToken);
        }
        catch (Exception error) when (error is UnavailableException or StoreConflictException)
        {
            throw new BadInputException($"The copy failed. {error.Message}", error);
        }
    }

    private static async Task<IStore> OpenAsync(string file)
    {
        var database = new SqliteFile(Path.GetFullPath(file));
        if (!database.HoldsStore(unchanging: true))
        {
            throw new BadInputException($"There is no backup in {file}. Give a file that 'fleettwin backup' wrote.");
        }

        await SqliteStore.CheckAsync(database, everything: true);
        return SqliteStore.OpenForReading(database);
    }

    /// <summary>The file appears only once it is whole and has been read back.</summary>
    private static async Task WriteAsync(string file, Func<string, string, Task> write)
    {
        if (Path.Exists(file))
        {
            throw new BadInputException($"{file} exists already. Give the backup a new name.");
        }

        var scratch = Directory.CreateDirectory($"{Path.GetFullPath(file)}.{Environment.ProcessId}.tmp").FullName;
        try
        {
            var draft = Path.Combine(scratch, "backup");
            await write(scratch, draft);
            await SqliteStore.CheckAsync(new SqliteFile(draft), everything: true);
            using (var written = File.Open(draft, FileMode.Open))
            {
                written.Flush(flushToDisk: true);
            }

            File.Move(draft, file);
        }
        finally
        {
            Directory.Delete(scratch, recursive: true);
        }
    }
}
