using FleetTwin.Battery;
using Microsoft.Data.Sqlite;

namespace FleetTwin.Storage.Sqlite;

/// <summary>A data folder, held against other processes, and the checks that its database must pass before anything is written to it.</summary>
internal sealed class DataFolder : IDisposable
{
    public const string DatabaseName = "fleettwin.db";

    // "FTwn", which marks the file as ours in SQLite's header.
    private const long ApplicationId = 0x4654776E;
    private const long SchemaVersion = 1;

    private readonly FileStream hold;
    private readonly string database;

    private DataFolder(FileStream hold, string database) => (this.hold, this.database) = (hold, database);

    public static DataFolder Lock(string path)
    {
        var lockFile = Path.Combine(Directory.CreateDirectory(path).FullName, "fleettwin.lock");
        try
        {
            return new DataFolder(new FileStream(lockFile, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None), Path.GetFullPath(Path.Combine(path, DatabaseName)));
        }
        catch (IOException error) when (File.Exists(lockFile))
        {
            throw new BadInputException($"The data folder {path} is in use by another FleetTwin process. Stop that one, or give this one its own --data.", error);
        }
    }

    public SqliteConnection OpenForReading() => Open(SqliteOpenMode.ReadOnly);

    public SqliteConnection OpenForWriting()
    {
        try
        {
            var isNew = !File.Exists(database) || IsBlank();
            var connection = Open(SqliteOpenMode.ReadWriteCreate);
            connection.Run("PRAGMA journal_mode = WAL");

            // FULL flushes the log at each commit; the size limit gives back what a burst made it grow to.
            connection.Run("PRAGMA synchronous = FULL");
            connection.Run("PRAGMA journal_size_limit = 67108864");
            if (isNew)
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
        }
        catch (SqliteException error)
        {
            throw new BadInputException($"{database} cannot be opened, and may be corrupt. {error.Message} Restore it from a backup, or start on an empty --data folder.", error);
        }
    }

    public void Dispose() => hold.Dispose();

    /// <summary>Whether the database holds nothing yet. One that holds something must be ours, and no newer than this program.</summary>
    private bool IsBlank()
    {
        using var connection = OpenForReading();
        if (connection.Run("SELECT count(*) FROM sqlite_schema") is 0L)
        {
            return true;
        }

        if (connection.Run("PRAGMA application_id") is not ApplicationId)
        {
            throw new BadInputException($"{database} is not a FleetTwin store. Give --data another folder.");
        }

        return connection.Run("PRAGMA user_version") is long version and > SchemaVersion
            ? throw new BadInputException($"{database} has format {version}, from a newer version of FleetTwin; this one reads up to {SchemaVersion}. Upgrade FleetTwin.")
            : false;
    }

    private SqliteConnection Open(SqliteOpenMode mode)
    {
        var connection = new SqliteConnection(new SqliteConnectionStringBuilder { DataSource = database, Mode = mode, Pooling = false }.ToString());
        connection.Open();
        return connection;
    }
}
