using System.Collections.Concurrent;
using Microsoft.Data.Sqlite;

namespace FleetTwin.Storage.Sqlite;

/// <summary>Read connections, kept for reuse. With a write-ahead log they never wait for the writer.</summary>
internal sealed class SqliteReaders(Func<SqliteConnection> open) : IDisposable
{
    private readonly ConcurrentBag<SqliteConnection> _idle = [];

    public Task<List<T>> QueryAsync<T>(string sql, object[] values, Func<SqliteDataReader, T> read) => Task.Run(() =>
    {
        SqliteConnection? connection = null;
        try
        {
            connection = _idle.TryTake(out var kept) ? kept : open();
            using var command = connection.Command(sql).Bind(values);
            using var rows = command.ExecuteReader();
            var results = new List<T>();
            while (rows.Read())
            {
                results.Add(read(rows));
            }

            return results;
        }
        catch (SqliteException error)
        {
            throw Sql.Unavailable(error);
        }
        finally
        {
            if (connection is not null)
            {
                _idle.Add(connection);
            }
        }
    });

    public void Dispose()
    {
        while (_idle.TryTake(out var connection))
        {
            connection.Dispose();
        }
    }
}
