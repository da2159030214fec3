using FleetTwin.Ingest.Joining;

namespace FleetTwin.Ingest.Sparkplug;

/// <summary>What is known of one edge node's session: its place in the sequence, and its devices' births.</summary>
internal sealed class EdgeNode
{
    private const ulong SequenceLength = 256;

    private ulong? _expected;

    /// <summary>By device. The node's own metrics are under the empty name. Null is a device that has sent data but no birth.</summary>
    public Dictionary<string, Birth?> Devices { get; } = [];

    public double RebirthAskedS { get; set; } = double.NegativeInfinity;

    /// <summary>Since when data has come that cannot be read without a birth.</summary>
    public double? UnreadableSinceS { get; set; }

    /// <summary>Takes a message's number, and returns whether none was missed before it.</summary>
    public bool Follows(ulong? sequence)
    {
        var follows = sequence is null || _expected is null || sequence == _expected;
        _expected = (sequence + 1) % SequenceLength;
        return follows;
    }

    public void Restart()
    {
        Devices.Clear();
        _expected = null;
    }
}

/// <summary>The mapped metrics that a birth declared.</summary>
internal sealed class Birth
{
    public Dictionary<ulong, MetricRole> ByAlias { get; } = [];

    public Dictionary<string, MetricRole> ByName { get; } = [];
}

/// <param name="Captures">The number of the cell or the probe, if the metric's name has one.</param>
internal sealed record MetricRole(Quantity Quantity, IReadOnlyDictionary<string, string> Captures, SparkplugType Type);
