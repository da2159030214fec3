using System.Threading.Channels;
using FleetTwin.Contracts.Telemetry;
using FleetTwin.Ingest.Transport;
using MQTTnet.Packets;

namespace FleetTwin.Ingest.Pipeline;

/// <summary>
/// One connection's messages in flight. They are settled in the order of arrival, each once its outcome is known.
/// A full window stops the reader, so TCP slows the sender at any QoS.
/// </summary>
internal sealed class AckWindow
{
    // A message's objects weigh about this much beside its payload, which caps a window near 2,000 small messages.
    private const int OverheadBytes = 2048;
    private const int WindowBytes = 4 << 20;

    private readonly Channel<Item> _items = Channel.CreateUnbounded<Item>(new UnboundedChannelOptions { SingleReader = true });
    private readonly ByteBudget _own = new(WindowBytes);
    private readonly ByteBudget? _shared;
    private readonly PacketStream _stream;
    private readonly Func<MqttPublishPacket, Refusal?, ValueTask<MqttPacket?>> _settle;
    private readonly Task _settling;

    /// <param name="settle">Gives the acknowledgement of a message that is durable or refused, or null when it needs none.</param>
    /// <param name="shared">A budget over all connections.</param>
    public AckWindow(PacketStream stream, Func<MqttPublishPacket, Refusal?, ValueTask<MqttPacket?>> settle, ByteBudget? shared = null)
    {
        (_stream, _settle, _shared) = (stream, settle, shared);
        _settling = SettleAllAsync();
    }

    /// <summary>Waits for room, and starts the handling of the message that was read last.</summary>
    public async ValueTask AddAsync(MqttPublishPacket packet, Func<MqttPublishPacket, Task<Refusal?>> handle)
    {
        packet.UserProperties = null;
        var bytes = _stream.LastBodyBytes + (packet.Topic.Length * sizeof(char)) + OverheadBytes;
        await _own.TakeAsync(bytes);
        await (_shared?.TakeAsync(bytes) ?? Task.CompletedTask);
        _items.Writer.TryWrite(new Item(packet, handle(packet), bytes));
    }

    /// <summary>Waits for every message in the window. Call it after the last <see cref="AddAsync"/> has returned.</summary>
    public Task DrainAsync()
    {
        _items.Writer.TryComplete();
        return _settling;
    }

    private async Task SettleAllAsync()
    {
        await foreach (var item in _items.Reader.ReadAllAsync())
        {
            try
            {
                if (await _settle(item.Packet, await item.Outcome) is { } acknowledgement)
                {
                    await _stream.SendAsync(acknowledgement, flush: false);
                }

                // The messages of one commit are acknowledged in one write.
                if (!_items.Reader.TryPeek(out var next) || !next.Outcome.IsCompletedSuccessfully)
                {
                    await _stream.FlushAsync();
                }
            }
            catch (Exception)
            {
                // MQTT 3.1.1 has no way to say "not stored" but to close the connection.
                _stream.Dispose();
            }
            finally
            {
                _own.Return(item.Bytes);
                _shared?.Return(item.Bytes);
            }
        }
    }

    private readonly record struct Item(MqttPublishPacket Packet, Task<Refusal?> Outcome, int Bytes);
}
