using System.Collections.Concurrent;
using FleetTwin.Battery;
using FleetTwin.Contracts.Access;
using Microsoft.Extensions.Logging;

namespace FleetTwin.Silo.Access;

/// <summary>The keys in force. The file is read again every second that it is needed, so adding or removing a key takes no restart.</summary>
internal sealed partial class KeyRing(string path, TimeProvider time, ILogger<KeyRing> logger)
{
    private static readonly TimeSpan Freshness = TimeSpan.FromSeconds(1);

    private readonly ConcurrentDictionary<string, AccessGrant> _issued = new();
    private readonly Lock _reading = new();
    private Dictionary<string, AccessGrant> _grants = Read(path);
    private long _readAt = time.GetTimestamp();
    private string? _problem;

    /// <summary>What the key with this hash allows. Looking up a hash leaks nothing about the key through its timing.</summary>
    public AccessGrant? Find(string? sha256)
    {
        if (time.GetElapsedTime(_readAt) > Freshness && _reading.TryEnter())
        {
            try
            {
                Refresh();
            }
            finally
            {
                _reading.Exit();
            }
        }

        return sha256 is null ? null : _grants.GetValueOrDefault(sha256) ?? _issued.GetValueOrDefault(sha256);
    }

    /// <summary>Makes a key that is never stored.</summary>
    public string Issue(AccessGrant grant)
    {
        var key = StoredKey.NewSecret();
        _issued[StoredKey.HashOf(key)] = grant;
        return key;
    }

    public AccessGrant? FindKey(string? key) => Find(key is null ? null : StoredKey.HashOf(key));

    private static Dictionary<string, AccessGrant> Read(string path) =>
        KeyFile.Load(path).Keys.DistinctBy(key => key.Sha256, StringComparer.OrdinalIgnoreCase).ToDictionary(key => key.Sha256, key => key.ToGrant(), StringComparer.OrdinalIgnoreCase);

    private void Refresh()
    {
        try
        {
            (_grants, _problem) = (Read(path), null);
        }
        catch (Exception error) when (error is BadInputException or IOException or UnauthorizedAccessException)
        {
            if (_problem != error.Message)
            {
                LogUnreadable(logger, _problem = error.Message);
            }
        }

        _readAt = time.GetTimestamp();
    }

    [LoggerMessage(LogLevel.Error, "The keys file cannot be read, so the keys from before stay in force: {Cause}")]
    private static partial void LogUnreadable(ILogger logger, string cause);
}
