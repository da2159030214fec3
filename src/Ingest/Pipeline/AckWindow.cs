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

    private readonly Channel<Item> items = Channel.CreateUnbounded<Item>(new UnboundedChannelOptions { SingleReader = true });
    private readonly ByteBudget own = new(WindowBytes);
    private readonly ByteBudget? shared;
    private readonly PacketStream stream;
    private readonly Func<MqttPublishPacket, Refusal?, ValueTask<MqttPacket?>> settle;
    private readonly Task settling;

    /// <param name="settle">Gives the acknowledgement of a message that is durable or refused, or null when it needs none.</param>
    /// <param name="shared">A budget over all connections.</param>
    public AckWindow(PacketStream stream, Func<MqttPublishPacket, Refusal?, ValueTask<MqttPacket?>> settle, ByteBudget? shared = null)
    {
        (this.stream, this.settle, this.shared) = (stream, settle, shared);
        settling = SettleAllAsync();
    }

    /// <summary>Waits for room, and starts the handling of the message that was read last.</summary>
    public async ValueTask AddAsync(MqttPublishPacket packet, Func<MqttPublishPacket, Task<Refusal?>> handle)
    {
        packet.UserProperties = null;
        var bytes = stream.LastBodyBytes + (packet.Topic.Length * sizeof(char)) + OverheadBytes;
        await own.TakeAsync(bytes);
        await (shared?.TakeAsync(bytes) ?? Task.CompletedTask);
        items.Writer.TryWrite(new Item(packet, handle(packet), bytes));
    }

    /// <summary>Waits for every message in the window. Call it after the last <see cref="AddAsync"/> has returned.</summary>
    public Task DrainAsync()
    {
        items.Writer.TryComplete();
        return settling;
    }

    private async Task SettleAllAsync()
    {
        await foreach (var item in items.Reader.ReadAllAsync())
        {
            try
            {
                if (await settle(item.Packet, await item.Outcome) is { } acknowledgement)
                {
                    await stream.SendAsync(acknowledgement, flush: false);
                }

                // The messages of one commit are acknowledged in one write.
                if (!items.Reader.TryPeek(out var next) || !next.Outcome.IsCompletedSuccessfully)
                {
                    await stream.FlushAsync();
                }
            }
            catch (Exception)
            {
                // MQTT 3.1.1 has no way to say "not stored" but to close the connection.
                stream.Dispose();
            }
            finally
            {
                own.Return(item.Bytes);
                shared?.Return(item.Bytes);
            }
        }
    }

    private readonly record struct Item(MqttPublishPacket Packet, Task<Refusal?> Outcome, int Bytes);
}
