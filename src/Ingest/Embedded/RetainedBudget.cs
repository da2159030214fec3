namespace FleetTwin.Ingest.Embedded;

/// <summary>Bounds the memory of retained messages. Past it, a message on a new topic is passed on but not retained.</summary>
internal sealed class RetainedBudget
{
    private const int MaxBytes = 16 << 20;
    private const int OverheadBytes = 512;

    private readonly Dictionary<string, int> _bytesByTopic = [];
    private long _totalBytes;

    /// <param name="payloadBytes">Zero clears the topic.</param>
    public bool TryKeep(string topic, int payloadBytes)
    {
        var bytes = payloadBytes == 0 ? 0 : payloadBytes + (topic.Length * sizeof(char)) + OverheadBytes;
        lock (_bytesByTopic)
        {
            var growth = bytes - _bytesByTopic.GetValueOrDefault(topic);
            if (_totalBytes + growth > MaxBytes)
            {
                return false;
            }

            _totalBytes += growth;
            if (bytes == 0)
            {
                _bytesByTopic.Remove(topic);
            }
            else
            {
                _bytesByTopic[topic] = bytes;
            }

            return true;
        }
    }
}
