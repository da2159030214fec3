using Azure.Core;
using Azure.Identity;

namespace FleetTwin.Storage.Blobs;

/// <summary>An Azure Storage account: a connection string, or two endpoints and a managed identity.</summary>
internal sealed record BlobStorageOptions
{
    public string? ConnectionString { get; init; }

    public Uri? BlobEndpoint { get; init; }

    public Uri? TableEndpoint { get; init; }

    /// <summary>"system", or the client id of a user-assigned identity. Only with this set is an identity service ever asked.</summary>
    public string? ManagedIdentity { get; init; }

    /// <summary>Nothing, because a connection string holds the account's key.</summary>
    public override string ToString() => nameof(BlobStorageOptions);

    public TokenCredential CreateCredential() =>
        new ManagedIdentityCredential(ManagedIdentity is null or "system" ? ManagedIdentityId.SystemAssigned : ManagedIdentityId.FromUserAssignedClientId(ManagedIdentity));

    /// <summary>Gives up within half a minute, before a grain call does: the senders' own retries take it from there.</summary>
    public static T Impatient<T>(T options)
        where T : ClientOptions
    {
        (options.Retry.MaxRetries, options.Retry.Delay, options.Retry.NetworkTimeout) = (2, TimeSpan.FromMilliseconds(200), TimeSpan.FromSeconds(8));
        return options;
    }
}
