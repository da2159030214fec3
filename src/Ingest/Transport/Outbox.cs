using System.Buffers;
using System.Threading.Channels;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace FleetTwin.Ingest.Transport;

/// <summary>Messages to publish at QoS 1, in order, a window at a time. What one connection leaves unacknowledged goes first on the next.</summary>
internal sealed class Outbox(int capacity) : IDisposable
{
    private readonly Channel<MqttPublishPacket> _waiting = Channel.CreateBounded<MqttPublishPacket>(capacity);
    private readonly List<MqttPublishPacket> _unacknowledged = [];
    private SemaphoreSlim _slots = new(0);
    private ushort _lastIdentifier;

    public ValueTask AddAsync(string topic, byte[] payload, CancellationToken cancellationToken) => _waiting.Writer.WriteAsync(Packet(topic, payload), cancellationToken);

    public bool TryAdd(string topic, byte[] payload) => _waiting.Writer.TryWrite(Packet(topic, payload));

    /// <summary>Makes every waiting and later <see cref="AddAsync"/> throw <see cref="ChannelClosedException"/>.</summary>
    public void Dispose()
    {
        _waiting.Writer.TryComplete();
        _slots.Dispose();
    }

    /// <summary>Sends until it is cancelled or the connection fails. The connection's reader passes each PUBACK to <see cref="Acknowledge"/>.</summary>
    public async Task SendAsync(BrokerLink link, CancellationToken cancellationToken)
    {
        Queue<MqttPublishPacket> again;
        lock (_unacknowledged)
        {
            again = new(_unacknowledged);
            _slots = new SemaphoreSlim(link.SendWindow);
        }

        try
        {
            while (true)
            {
                await _slots.WaitAsync(cancellationToken);
                var packet = again.TryDequeue(out var repeated) ? repeated : Track(await _waiting.Reader.ReadAsync(cancellationToken));
                var more = _slots.CurrentCount > 0 && again.Count + _waiting.Reader.Count > 0;
                await link.Stream.SendAsync(packet, flush: !more);
            }
        }
        catch (Exception error) when (error is IOException or OperationCanceledException or ChannelClosedException)
        {
            // The reader reports the end of the connection.
        }
    }

    /// <summary>Returns the topic of the message that is now settled, or null for an identifier that is not in flight.</summary>
    public string? Acknowledge(MqttPubAckPacket acknowledgement)
    {
        lock (_unacknowledged)
        {
            var index = _unacknowledged.FindIndex(packet => packet.PacketIdentifier == acknowledgement.PacketIdentifier);
            if (index < 0)
            {
                return null;
            }

            var topic = _unacknowledged[index].Topic;
            _unacknowledged.RemoveAt(index);
            _slots.Release();
            return topic;
        }
    }

    /// <summary>Why the broker refused a message, or null when it took it.</summary>
    public static string? Objection(MqttPubAckPacket acknowledgement) =>
        acknowledgement.ReasonCode < MqttPubAckReasonCode.UnspecifiedError ? null : acknowledgement.ReasonString ?? $"{acknowledgement.ReasonCode}.";

    private static MqttPublishPacket Packet(string topic, byte[] payload) =>
        new() { Topic = topic, Payload = new ReadOnlySequence<byte>(payload), QualityOfServiceLevel = MqttQualityOfServiceLevel.AtLeastOnce };

    private MqttPublishPacket Track(MqttPublishPacket packet)
    {
        lock (_unacknowledged)
        {
            // The greatest identifier is left for the connection's SUBSCRIBE.
            _lastIdentifier = (ushort)((_lastIdentifier % (ushort.MaxValue - 1)) + 1);
            packet.PacketIdentifier = _lastIdentifier;
            _unacknowledged.Add(packet);
            return packet;
        }
    }
}
