using System.Net;
using System.Security.Cryptography.X509Certificates;
using System.Threading.Channels;
using FleetTwin.Contracts.Access;
using FleetTwin.Ingest.Transport;
using MQTTnet.Adapter;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace FleetTwin.Ingest.Embedded;

/// <summary>A connection as MQTTnet's server sees it: a client that subscribes and receives, and never publishes.</summary>
internal sealed class SessionChannel : IMqttChannelAdapter
{
    // MQTTnet keeps every unacknowledged message, so a subscriber that never acknowledges must be held here.
    private const int MaxUnacknowledged = 100;

    private static readonly EndPoint Nowhere = new IPEndPoint(IPAddress.None, 0);

    private readonly Channel<MqttPacket> inbound = Channel.CreateBounded<MqttPacket>(1);
    private readonly TaskCompletionSource accepted = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly PacketStream stream;
    private readonly Admission admission;
    private readonly SemaphoreSlim slots;
    private readonly int window;

    public SessionChannel(PacketStream stream, Admission admission)
    {
        (this.stream, this.admission) = (stream, admission);
        window = Math.Min(admission.ReceiveMaximum, MaxUnacknowledged);
        slots = new SemaphoreSlim(window);
        inbound.Writer.TryWrite(admission.SessionRequest());
    }

    /// <summary>Completes when the CONNACK is sent, which must come before any other packet.</summary>
    public Task Accepted => accepted.Task;

    public AccessGrant Grant => admission.Sender.Grant;

    public MqttPacketFormatterAdapter PacketFormatterAdapter => stream.Formatter;

    public EndPoint RemoteEndPoint => Nowhere;

    public EndPoint LocalEndPoint => Nowhere;

    public X509Certificate2? ClientCertificate => null;

    public bool IsSecureConnection => false;

    public long BytesReceived => 0;

    public long BytesSent => 0;

    public ValueTask PassAsync(MqttPacket packet, CancellationToken cancellationToken)
    {
        if (packet is MqttPubAckPacket && slots.CurrentCount < window)
        {
            slots.Release();
        }

        foreach (var filter in (packet as MqttSubscribePacket)?.TopicFilters.Where(filter => filter.QualityOfServiceLevel != MqttQualityOfServiceLevel.AtMostOnce) ?? [])
        {
            filter.QualityOfServiceLevel = MqttQualityOfServiceLevel.AtLeastOnce;
        }

        return inbound.Writer.WriteAsync(packet, cancellationToken);
    }

    public async Task<MqttPacket?> ReceivePacketAsync(CancellationToken cancellationToken) =>
        await inbound.Reader.WaitToReadAsync(cancellationToken) && inbound.Reader.TryRead(out var packet) ? packet : null;

    public async Task SendPacketAsync(MqttPacket packet, CancellationToken cancellationToken)
    {
        switch (packet)
        {
            case MqttConnAckPacket answer:
                answer.AssignedClientIdentifier = admission.AssignedClientId;
                answer.TopicAliasMaximum = 0;
                await stream.SendAsync(answer);
                accepted.TrySetResult();
                return;
            case MqttDisconnectPacket when stream.WriteWait > TimeSpan.Zero:
                // MQTTnet lets nobody connect while it says goodbye, so it must not wait for a stuck client.
                return;
            case MqttPublishPacket { QualityOfServiceLevel: not MqttQualityOfServiceLevel.AtMostOnce }:
                await slots.WaitAsync(cancellationToken);
                break;
        }

        await stream.SendAsync(packet);
    }

    public Task ConnectAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task DisconnectAsync(CancellationToken cancellationToken)
    {
        Dispose();
        return Task.CompletedTask;
    }

    public void ResetStatistics()
    {
    }

    public void Dispose()
    {
        inbound.Writer.TryComplete();
        stream.Dispose();
    }
}
