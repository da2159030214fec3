using FleetTwin.Ingest;

namespace FleetTwin.Silo.Access;

/// <summary>Who may use the server: the <c>access</c> section of the configuration.</summary>
internal sealed record AccessOptions
{
    /// <summary>The file that <c>fleettwin keys</c> writes. With one, every caller needs a key, on loopback too.</summary>
    public string? KeysFile { get; init; }

    /// <summary>Lets a server with no keys listen beyond loopback.</summary>
    public bool AllowAnonymous { get; init; }

    /// <summary>Host names by which a proxy reaches the server, beside its own.</summary>
    public IReadOnlyList<string> AllowedHosts { get; init; } = [];

    /// <summary>For each key, or each address without one. It is more than one client gets through in a loop.</summary>
    public int RequestsPerSecond { get; init; } = 10_000;

    public void Validate()
    {
        Setting.Require(KeysFile is null || !AllowAnonymous, "access.allowAnonymous", "contradicts access.keysFile. Keep one of them");
        Setting.InRange("access.requestsPerSecond", RequestsPerSecond, 1, 10_000_000);
    }
}
