namespace FleetTwin.Contracts.Grains;

/// <summary>Which shard holds a pack. Stores depend on this function, so it never changes.</summary>
internal static class ShardMap
{
    /// <summary>32-bit FNV-1a over "FLEET/PACK", folded so that its well-mixed high bits reach a small count.</summary>
    public static int ShardOf(string packKey, int shardCount)
    {
        var hash = 2166136261;
        foreach (var character in packKey)
        {
            hash = (hash ^ character) * 16777619;
        }

        return (int)((hash ^ (hash >> 16)) % (uint)shardCount);
    }
}
