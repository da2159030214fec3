using System.Globalization;
using System.Security.Cryptography;
using FleetTwin.Contracts;

namespace FleetTwin.Grains.Persistence;

/// <summary>Where each document lives, and what form it has there.</summary>
internal static class StoreKeys
{
    public const string Catalog = "catalog";
    public const string Models = "models/";
    public const string Shards = "shards/";

    private const string CheckpointPrefix = "checkpoints/";
    private const string SegmentPrefix = "segments/";
    private const string TrendPrefix = "trends/";

    private static readonly (string Prefix, StoredFormat Format)[] Formats =
        [(Catalog, StoredFormat.Catalog), (Shards, StoredFormat.Shard), (CheckpointPrefix, StoredFormat.Checkpoint), (SegmentPrefix, StoredFormat.Segment), (TrendPrefix, StoredFormat.Trend)];

    /// <summary>All that packs write: checkpoints first, since the history that one stands on is always written before it.</summary>
    public static IReadOnlyList<string> PackPrefixes { get; } = [CheckpointPrefix, SegmentPrefix, TrendPrefix];

    public static string HashOf(byte[] modelFile) => Convert.ToHexStringLower(SHA256.HashData(modelFile));

    public static string Model(string sha256) => $"{Models}{sha256}.ftmodel";

    public static string Shard(int shard) => string.Create(CultureInfo.InvariantCulture, $"{Shards}{shard}");

    public static string Checkpoint(PackId pack) => CheckpointPrefix + Folder(pack);

    public static string Segments(PackId pack) => $"{SegmentPrefix}{Folder(pack)}/";

    public static string Trends(PackId pack) => $"{TrendPrefix}{Folder(pack)}/";

    /// <exception cref="UnavailableException">The document is damaged, or from a newer version.</exception>
    public static void Check(string key, byte[] data)
    {
        if (key.StartsWith(Models, StringComparison.Ordinal) && key != Model(HashOf(data)))
        {
            throw new UnavailableException($"The stored model \"{key}\" is corrupt. Restore the store from a backup.");
        }

        Array.Find(Formats, known => key.StartsWith(known.Prefix, StringComparison.Ordinal)).Format?.Open(data, key).Dispose();
    }

    // The closing tilde keeps a name that ends in a dot from ending a path segment, which blob stores trim.
    private static string Folder(PackId pack) => $"{pack.Fleet}~{pack.Pack}~";
}
