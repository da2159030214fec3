using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using FleetTwin.Ingest;
using FleetTwin.Silo.Access;
using FleetTwin.Storage.Blobs;

namespace FleetTwin.Silo.Clustering;

/// <summary>The certificate that silos and gateways show each other, and the authority that must have signed it.</summary>
internal sealed record ClusterTlsOptions : TlsOptions
{
    public required string CaFile { get; init; }
}

/// <summary>The <c>cluster</c> section of the configuration. With it, a server is one silo of several.</summary>
internal sealed partial record ClusterSettings
{
    public required BlobStorageOptions Storage { get; init; }

    /// <summary>Names the cluster, and its blob container.</summary>
    public string Name { get; init; } = "fleettwin";

    /// <summary>The IP address or host name at which this silo listens for the others.</summary>
    public string Address { get; init; } = "127.0.0.1";

    public int SiloPort { get; init; } = 11_111;

    /// <summary>Where gateways and other Orleans clients connect.</summary>
    public int GatewayPort { get; init; } = 30_000;

    public ClusterTlsOptions? Tls { get; init; }

    /// <summary>Lets a silo with no TLS listen beyond loopback, where anyone who reaches its ports can do everything.</summary>
    public bool AllowPlaintext { get; init; }

    public void Validate()
    {
        Setting.Require(ContainerName().IsMatch(Name), "cluster.name", "must be 3 to 63 small letters, digits and single hyphens");
        Setting.InRange("cluster.siloPort", SiloPort, 1, ushort.MaxValue);
        Setting.InRange("cluster.gatewayPort", GatewayPort, 1, ushort.MaxValue);
        Setting.Require(
            Storage is { ConnectionString.Length: > 0, BlobEndpoint: null, TableEndpoint: null, ManagedIdentity: null }
                or { ConnectionString: null, BlobEndpoint: { IsAbsoluteUri: true, Scheme: "https" }, TableEndpoint: { IsAbsoluteUri: true, Scheme: "https" }, ManagedIdentity.Length: > 0 },
            "cluster.storage",
            "needs either a connectionString, or an https blobEndpoint, an https tableEndpoint and a managedIdentity");
    }

    public IPAddress ResolveAddress()
    {
        try
        {
            var address = IPAddress.TryParse(Address, out var literal) ? literal : Dns.GetHostAddresses(Address).OrderBy(found => found.AddressFamily).First();
            Setting.Require(!address.Equals(IPAddress.Any) && !address.Equals(IPAddress.IPv6Any), "cluster.address", "must be the one address at which the other silos reach this one");
            Setting.Require(IPAddress.IsLoopback(address) || Tls is not null || AllowPlaintext, "cluster.address", "is beyond loopback, which needs cluster.tls, or cluster.allowPlaintext on a network that you trust");
            return address;
        }
        catch (Exception error) when (error is SocketException or ArgumentException)
        {
            throw Setting.Bad("cluster.address", $"is \"{Address}\", which names no host");
        }
    }

    [GeneratedRegex("^(?=.{3,63}$)[a-z0-9]+(-[a-z0-9]+)*\\z")]
    private static partial Regex ContainerName();
}
