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

    private readonly Channel<MqttPacket> _inbound = Channel.CreateBounded<MqttPacket>(1);
    private readonly TaskCompletionSource _accepted = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly PacketStream _stream;
    private readonly Admission _admission;
    private readonly SemaphoreSlim _slots;
    private readonly int _window;

    public SessionChannel(PacketStream stream, Admission admission)
    {
        (_stream, _admission) = (stream, admission);
        _window = Math.Min(admission.ReceiveMaximum, MaxUnacknowledged);
        _slots = new SemaphoreSlim(_window);
        _inbound.Writer.TryWrite(admission.SessionRequest());
    }

    /// <summary>Completes when the CONNACK is sent, which must come before any other packet.</summary>
    public Task Accepted => _accepted.Task;

    public AccessGrant Grant => _admission.Sender.Grant;

    public MqttPacketFormatterAdapter PacketFormatterAdapter => _stream.Formatter;

    public EndPoint RemoteEndPoint => Nowhere;

    public EndPoint LocalEndPoint => Nowhere;

    public X509Certificate2? ClientCertificate => null;

    public bool IsSecureConnection => false;

    public long BytesReceived => 0;

    public long BytesSent => 0;

    public ValueTask PassAsync(MqttPacket packet, CancellationToken cancellationToken)
    {
        if (packet is MqttPubAckPacket && _slots.CurrentCount < _window)
        {
            _slots.Release();
        }

        foreach (var filter in (packet as MqttSubscribePacket)?.TopicFilters.Where(filter => filter.QualityOfServiceLevel != MqttQualityOfServiceLevel.AtMostOnce) ?? [])
        {
            filter.QualityOfServiceLevel = MqttQualityOfServiceLevel.AtLeastOnce;
        }

        return _inbound.Writer.WriteAsync(packet, cancellationToken);
    }

    public async Task<MqttPacket?> ReceivePacketAsync(CancellationToken cancellationToken) =>
        await _inbound.Reader.WaitToReadAsync(cancellationToken) && _inbound.Reader.TryRead(out var packet) ? packet : null;

    public async Task SendPacketAsync(MqttPacket packet, CancellationToken cancellationToken)
    {
        switch (packet)
        {
            case MqttConnAckPacket answer:
                answer.AssignedClientIdentifier = _admission.AssignedClientId;
                answer.TopicAliasMaximum = 0;
                await _stream.SendAsync(answer);
                _accepted.TrySetResult();
                return;
            case MqttDisconnectPacket when _stream.WriteWait > TimeSpan.Zero:
                // MQTTnet lets nobody connect while it says goodbye, so it must not wait for a stuck client.
                return;
            case MqttPublishPacket { QualityOfServiceLevel: not MqttQualityOfServiceLevel.AtMostOnce }:
                await _slots.WaitAsync(cancellationToken);
                break;
        }

        await _stream.SendAsync(packet);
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
        _inbound.Writer.TryComplete();
        _stream.Dispose();
    }
}
