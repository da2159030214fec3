using FleetTwin.Battery;
using Microsoft.Data.Sqlite;

namespace FleetTwin.Storage.Sqlite;

/// <summary>A store's database file: its schema, and the checks that it must pass before anything is written to it.</summary>
internal sealed class SqliteFile(string path)
{
    // "FTwn", which marks the file as ours in SQLite's header.
    private const long ApplicationId = 0x4654776E;
    private const long SchemaVersion = 1;

    public string Path => path;

    public long Bytes => File.Exists(path) ? new FileInfo(path).Length : 0;

    /// <param name="unchanging">Nobody is writing. The file is then read without leaving SQLite's two helper files beside it.</param>
    public SqliteConnection OpenForReading(bool unchanging) =>
        Open(unchanging && !File.Exists(path + "-wal") ? $"file:{Uri.EscapeDataString(path)}?immutable=1" : path, SqliteOpenMode.ReadOnly);

    public SqliteConnection OpenForWriting(bool create) => Guarded(() =>
    {
        var connection = Open(path, SqliteOpenMode.ReadWriteCreate);
        connection.Run("PRAGMA journal_mode = WAL");

        // FULL flushes the log at each commit; the size limit gives back what a burst made it grow to.
        connection.Run("PRAGMA synchronous = FULL");
        connection.Run("PRAGMA journal_size_limit = 67108864");
        if (create)
        {
            connection.Run($"""
                BEGIN;
                CREATE TABLE documents (key TEXT PRIMARY KEY, tag TEXT NOT NULL, data BLOB NOT NULL) STRICT;
                CREATE TABLE journal (shard INTEGER NOT NULL, position INTEGER NOT NULL, data BLOB NOT NULL, PRIMARY KEY (shard, position)) STRICT;
                PRAGMA application_id = {ApplicationId};
                PRAGMA user_version = {SchemaVersion};
                COMMIT;
                """);
        }

        return connection;
    });

    /// <summary>Whether the file holds a store. One that holds anything must be ours, and no newer than this program.</summary>
    public bool HoldsStore(bool unchanging) => Bytes > 0 && Guarded(() =>
    {
        using var connection = OpenForReading(unchanging);
        if (connection.Run("SELECT count(*) FROM sqlite_schema") is 0L)
        {
            return false;
        }

        if (connection.Run("PRAGMA application_id") is not ApplicationId)
        {
            throw new BadInputException($"{path} is not a FleetTwin store.");
        }

        return connection.Run("PRAGMA user_version") is long version and > SchemaVersion
            ? throw new BadInputException($"{path} has format {version}, from a newer version of FleetTwin; this one reads up to {SchemaVersion}. Upgrade FleetTwin.")
            : true;
    });

    /// <summary>Reads every page.</summary>
    public void CheckPages() => Guarded(() =>
    {
        using var connection = OpenForReading(unchanging: true);
        return connection.Run("PRAGMA quick_check(1)") is string verdict and not "ok" ? throw new SqliteException(verdict.ReplaceLineEndings(" ") + ".", SQLitePCL.raw.SQLITE_CORRUPT) : true;
    });

    /// <summary>Writes the store as it is at one instant, also while a server is writing to it.</summary>
    public void CopyTo(string target) => Guarded(() =>
    {
        using var connection = OpenForReading(unchanging: false);
        using var command = connection.Command("VACUUM INTO $1").Bind([target]);
        return command.ExecuteNonQuery();
    });

    private static SqliteConnection Open(string source, SqliteOpenMode mode)
    {
        var connection = new SqliteConnection(new SqliteConnectionStringBuilder { DataSource = source, Mode = mode, Pooling = false }.ToString());
        connection.Open();
        return connection;
    }

    private T Guarded<T>(Func<T> use)
    {
        try
        {
            return use();
        }
        catch (SqliteException error)
        {
            throw new BadInputException(
                error.SqliteErrorCode is SQLitePCL.raw.SQLITE_CORRUPT or SQLitePCL.raw.SQLITE_NOTADB
                    ? $"{path} is corrupt, and was left as it is. {error.Message} Restore a backup into a new folder."
                    : $"{path} cannot be used. {error.Message} Check its permissions and the free space.",
                error);
        }
    }
}
