using System.Text;

namespace FleetTwin.Ingest.Mappings;

/// <summary>Sends a mapping's keep-alive to every device that is configured or has shown itself.</summary>
internal sealed class KeepAlive
{
    private readonly HashSet<string> _known = [];
    private readonly PriorityQueue<string, double> _dueS = new();
    private readonly byte[] _payload;
    private readonly double _everyS;

    /// <param name="available">The placeholders that the mapping's topics give.</param>
    public KeepAlive(KeepAliveOptions options, IReadOnlyDictionary<string, string>? values, IEnumerable<string> available, string key)
    {
        Topic = Template.ParseTopic(options.Topic, values, $"{key}.topic");
        Setting.Require(!Topic.Text.Contains('*') && !Topic.Names.Except(available).Any(), $"{key}.topic", "may hold only placeholders that the topics give");
        Setting.InRange($"{key}.everyS", options.EveryS, 1, 86_400);
        Discover = options.Discover is null ? null : Template.ParseTopic(options.Discover, values, $"{key}.discover");
        (_payload, _everyS) = (Encoding.UTF8.GetBytes(options.Payload ?? ""), options.EveryS);
        Notice([]);
    }

    public Template Topic { get; }

    public Template? Discover { get; }

    public void Notice(Dictionary<string, string>? captures)
    {
        if (captures is not null && _known.Count < IngestLimits.MaxDevices && Topic.Fill(captures) is { } topic && _known.Add(topic))
        {
            _dueS.Enqueue(topic, double.NegativeInfinity);
        }
    }

    public void SendDue(double nowS, DeviceCommand send)
    {
        while (_dueS.TryPeek(out var topic, out var timeS) && timeS <= nowS && send(topic, _payload))
        {
            _dueS.DequeueEnqueue(topic, nowS + _everyS);
        }
    }
}
