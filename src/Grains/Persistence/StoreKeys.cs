using System.Globalization;
using FleetTwin.Contracts;

namespace FleetTwin.Grains.Persistence;

/// <summary>Where each document lives.</summary>
internal static class StoreKeys
{
    public const string Catalog = "catalog";

    public static string Model(string sha256) => $"models/{sha256}.ftmodel";

    public static string Shard(int shard) => string.Create(CultureInfo.InvariantCulture, $"shards/{shard}");

    public static string Checkpoint(PackId pack) => $"checkpoints/{Folder(pack)}";

    public static string Segments(PackId pack) => $"segments/{Folder(pack)}/";

    public static string Trends(PackId pack) => $"trends/{Folder(pack)}/";

    // The closing tilde keeps a name that ends in a dot from ending a path segment, which blob stores trim.
    private static string Folder(PackId pack) => $"{pack.Fleet}~{pack.Pack}~";
}
