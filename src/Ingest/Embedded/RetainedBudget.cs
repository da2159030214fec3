namespace FleetTwin.Ingest.Embedded;

/// <summary>Bounds the memory of retained messages. Past it, a message on a new topic is passed on but not retained.</summary>
internal sealed class RetainedBudget
{
    private const int MaxBytes = 16 << 20;
    private const int OverheadBytes = 512;

    private readonly Dictionary<string, int> bytesByTopic = [];
    private long totalBytes;

    /// <param name="payloadBytes">Zero clears the topic.</param>
    public bool TryKeep(string topic, int payloadBytes)
    {
        var bytes = payloadBytes == 0 ? 0 : payloadBytes + (topic.Length * sizeof(char)) + OverheadBytes;
        lock (bytesByTopic)
        {
            var growth = bytes - bytesByTopic.GetValueOrDefault(topic);
            if (totalBytes + growth > MaxBytes)
            {
                return false;
            }

            totalBytes += growth;
            if (bytes == 0)
            {
                bytesByTopic.Remove(topic);
            }
            else
            {
                bytesByTopic[topic] = bytes;
            }

            return true;
        }
    }
}
