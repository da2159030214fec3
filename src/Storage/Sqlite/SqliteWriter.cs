using System.Collections.Concurrent;
using FleetTwin.Contracts;
using Microsoft.Data.Sqlite;

namespace FleetTwin.Storage.Sqlite;

/// <summary>The one thread that writes. Whatever queues during a commit shares the next, so every shard's writes cost one flush to disk.</summary>
internal sealed class SqliteWriter : IAsyncDisposable
{
    // Every caller waits for its write, so the queue is as long as there are shards and checkpoints under way.
    private const int MaxWaiting = 10_000;
    private const int MaxPerCommit = 256;

    // A commit costs far more than a write, so once several writers are at work, they are given this long to gather. One alone never waits.
    private static readonly TimeSpan Gathering = TimeSpan.FromMilliseconds(5);

    private readonly SqliteConnection _connection;
    private readonly BlockingCollection<Write> _queue = new(MaxWaiting);
    private readonly Dictionary<string, SqliteCommand> _commands = [];
    private readonly Task _thread;

    public SqliteWriter(SqliteConnection connection)
    {
        _connection = connection;
        _thread = Task.Factory.StartNew(Run, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    /// <summary>Completes with the number of rows changed, once they are durable.</summary>
    public Task<int> ExecuteAsync(string sql, params object[] values)
    {
        var write = new Write(sql, values, new TaskCompletionSource<int>(TaskCreationOptions.RunContinuationsAsynchronously));
        try
        {
            return _queue.TryAdd(write) ? write.Done.Task : Task.FromException<int>(new UnavailableException("Too many writes are waiting for the store."));
        }
        catch (InvalidOperationException)
        {
            return Task.FromException<int>(new UnavailableException("The store is closed."));
        }
    }

    public async ValueTask DisposeAsync()
    {
        _queue.CompleteAdding();
        await _thread;
        _queue.Dispose();
        await _connection.DisposeAsync();
    }

    private void Run()
    {
        foreach (var first in _queue.GetConsumingEnumerable())
        {
            var writes = new List<Write> { first };
            while (writes.Count < MaxPerCommit && _queue.TryTake(out var next))
            {
                writes.Add(next);
            }

            try
            {
                Commit(writes);
            }
            catch (SqliteException error)
            {
                writes.ForEach(write => write.Done.SetException(Sql.Unavailable(error)));
                Recover();
            }

            if (writes.Count + _queue.Count is > 1 and < MaxPerCommit)
            {
                Thread.Sleep(Gathering);
            }
        }
    }

    private void Commit(List<Write> writes)
    {
        Execute("BEGIN IMMEDIATE", []);
        var changed = writes.ConvertAll(write => Execute(write.Sql, write.Values));
        Execute("COMMIT", []);
        for (var i = 0; i < writes.Count; i++)
        {
            writes[i].Done.SetResult(changed[i]);
        }
    }

    private int Execute(string sql, object[] values)
    {
        var command = _commands.GetValueOrDefault(sql) ?? (_commands[sql] = _connection.Command(sql));
        var changed = command.Bind(values).ExecuteNonQuery();
        command.Parameters.Clear();
        return changed;
    }

    private void Recover()
    {
        try
        {
            _connection.Run("ROLLBACK");
        }
        catch (SqliteException)
        {
            // After a full disk SQLite has already rolled back by itself.
        }
    }

    private sealed record Write(string Sql, object[] Values, TaskCompletionSource<int> Done);
}
