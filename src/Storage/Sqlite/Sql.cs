using FleetTwin.Contracts;
using Microsoft.Data.Sqlite;

namespace FleetTwin.Storage.Sqlite;

/// <summary>Statements whose values are bound to $1, $2 and so on, and never part of the text.</summary>
internal static class Sql
{
    public static SqliteCommand Command(this SqliteConnection connection, string sql)
    {
        var command = connection.CreateCommand();
        command.CommandText = sql;
        return command;
    }

    public static SqliteCommand Bind(this SqliteCommand command, object[] values)
    {
        command.Parameters.Clear();
        for (var i = 0; i < values.Length; i++)
        {
            command.Parameters.AddWithValue($"${i + 1}", values[i]);
        }

        return command;
    }

    public static object? Run(this SqliteConnection connection, string sql)
    {
        using var command = connection.Command(sql);
        return command.ExecuteScalar();
    }

    public static UnavailableException Unavailable(Exception error) => new($"The store cannot be used now. {error.Message}");
}
