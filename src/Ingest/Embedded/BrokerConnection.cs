using FleetTwin.Contracts.Telemetry;
using FleetTwin.Ingest.Payloads;
using FleetTwin.Ingest.Pipeline;
using FleetTwin.Ingest.Transport;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace FleetTwin.Ingest.Embedded;

/// <summary>
/// One client of the embedded broker. What it publishes is handled here, many messages at a time, because MQTTnet would hold
/// the whole connection for each. Its other packets go to its session in MQTTnet.
/// </summary>
internal sealed class BrokerConnection(PacketStream stream, Admission admission, IngestPipeline pipeline, Subscribers subscribers, ByteBudget inFlight, TimeProvider time)
    : IDisposable
{
    private static readonly TimeSpan WriteTimeout = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan TopicTimeout = TimeSpan.FromSeconds(1);

    // A bridge opens by passing on all that its own broker retained, which looks the same as live retained messages later.
    private static readonly TimeSpan BridgeCatchUp = TimeSpan.FromSeconds(2);

    private readonly long _connectedAt = time.GetTimestamp();

    /// <summary>MQTT allows a client one and a half keep-alive periods of silence.</summary>
    public bool IsUnresponsive => (admission.KeepAlive > TimeSpan.Zero && stream.ReadWait > admission.KeepAlive * 1.5) || stream.WriteWait > WriteTimeout;

    public async Task RunAsync(CancellationToken stopping)
    {
        using var session = new SessionChannel(stream, admission);
        var serving = subscribers.ServeAsync(session);
        var window = new AckWindow(stream, SettleAsync, inFlight);
        MqttDisconnectPacket? farewell = null;
        try
        {
            await Task.WhenAny(session.Accepted, serving);
            farewell = await ReadAsync(session, window, stopping);
        }
        finally
        {
            if (admission.Will is { } will && !stopping.IsCancellationRequested && farewell is null or { ReasonCode: not MqttDisconnectReasonCode.NormalDisconnection })
            {
                // A will was written when the client connected, so it is no fresh reading.
                will.QualityOfServiceLevel = MqttQualityOfServiceLevel.AtMostOnce;
                await window.AddAsync(will, packet => HandleAsync(packet, stored: true));
            }

            await window.DrainAsync();
            session.Dispose();
            await serving;
        }
    }

    public void Dispose() => stream.Dispose();

    /// <summary>Returns the client's DISCONNECT, or null when the broker ends the connection.</summary>
    private async Task<MqttDisconnectPacket?> ReadAsync(SessionChannel session, AckWindow window, CancellationToken stopping)
    {
        Func<MqttPublishPacket, Task<Refusal?>> handle = packet => HandleAsync(packet, WasStored(packet));
        while (!stopping.IsCancellationRequested)
        {
            switch (await stream.ReadAsync(pipeline.Limits.MaxPacketBytes, stopping))
            {
                case MqttPublishPacket publish:
                    publish.Topic ??= "";
                    await window.AddAsync(publish, handle);
                    break;
                case MqttPingReqPacket:
                    await stream.SendAsync(MqttPingRespPacket.Instance);
                    break;
                case MqttPubRelPacket release:
                    await stream.SendAsync(new MqttPubCompPacket { PacketIdentifier = release.PacketIdentifier });
                    break;
                case MqttDisconnectPacket farewell:
                    return farewell;
                case OversizedPacket oversized:
                    await RefuseAsync(oversized);
                    return null;
                case var other:
                    await session.PassAsync(other, stopping);
                    break;
            }
        }

        return null;
    }

    private bool WasStored(MqttPublishPacket packet) => packet.Dup || (packet.Retain && admission.IsBridge && time.GetElapsedTime(_connectedAt) < BridgeCatchUp);

    private Task<Refusal?> HandleAsync(MqttPublishPacket packet, bool stored)
    {
        // An empty retained message only clears the one before it.
        var clears = packet is { Retain: true, Payload.IsEmpty: true } && Topics.IsOurs(packet.Topic) && pipeline.CheckAccess(admission.Sender, packet.Topic) is null;
        return clears ? IngestPipeline.Accepted : pipeline.HandleAsync(admission.Sender, InboundMessage.Of(packet, stored));
    }

    private async ValueTask<MqttPacket?> SettleAsync(MqttPublishPacket packet, Refusal? refusal)
    {
        if (refusal is null)
        {
            await subscribers.RelayAsync(packet);
        }

        var code = refusal?.Code switch
        {
            null => MqttPubAckReasonCode.Success,
            RefusalCodes.NotAuthorized => MqttPubAckReasonCode.NotAuthorized,
            RefusalCodes.BadTopic or RefusalCodes.BadName => MqttPubAckReasonCode.TopicNameInvalid,
            _ => MqttPubAckReasonCode.PayloadFormatInvalid,
        };
        var reason = refusal is not null && admission.WantsReasons ? $"{refusal.Code}: {refusal.Reason}" : null;
        return packet.QualityOfServiceLevel switch
        {
            MqttQualityOfServiceLevel.AtLeastOnce => new MqttPubAckPacket { PacketIdentifier = packet.PacketIdentifier, ReasonCode = code, ReasonString = reason },
            MqttQualityOfServiceLevel.ExactlyOnce => new MqttPubRecPacket { PacketIdentifier = packet.PacketIdentifier, ReasonCode = (MqttPubRecReasonCode)code, ReasonString = reason },
            _ => null,
        };
    }

    private async Task RefuseAsync(OversizedPacket packet)
    {
        var refusal = await pipeline.RejectOversizedAsync(admission.Sender, await TryReadTopicAsync(packet), packet.Bytes);
        if (stream.Formatter.ProtocolVersion == MqttProtocolVersion.V500)
        {
            await stream.SendAsync(new MqttDisconnectPacket { ReasonCode = MqttDisconnectReasonCode.PacketTooLarge, ReasonString = refusal?.Reason });
        }
    }

    private async Task<string> TryReadTopicAsync(OversizedPacket packet)
    {
        using var timeout = new CancellationTokenSource(TopicTimeout);
        try
        {
            return packet.IsPublish ? (await stream.ReadHeadAsync(packet, timeout.Token)).Topic : "";
        }
        catch (Exception error) when (error is IOException or OperationCanceledException)
        {
            return "";
        }
    }
}
