using System.Buffers;
using System.Text;
using FleetTwin.Contracts.Access;
using FleetTwin.Ingest.Pipeline;
using FleetTwin.Ingest.Transport;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace FleetTwin.Ingest.Embedded;

/// <summary>A client that was let in: who it is, and what it asked for in its CONNECT.</summary>
internal sealed class Admission
{
    // Room for a token and a will, and all that a stranger can make the broker hold.
    private const int MaxConnectBytes = 16 << 10;

    // A client that takes no packet this long is not sent reasons.
    private const int LongestReasonBytes = 1024;

    private readonly MqttConnectPacket _hello;

    private Admission(MqttConnectPacket hello, AccessGrant grant)
    {
        _hello = hello;
        Sender = new Sender(grant, patient: false);
        AssignedClientId = string.IsNullOrEmpty(hello.ClientId) ? Guid.NewGuid().ToString("N") : null;
        Will = !hello.WillFlag ? null : new MqttPublishPacket
        {
            Topic = hello.WillTopic ?? "",
            Payload = new ReadOnlySequence<byte>(hello.WillMessage ?? []),
            QualityOfServiceLevel = hello.WillQoS,
            Retain = hello.WillRetain,
        };
    }

    public Sender Sender { get; }

    /// <summary>The identifier made up for a client that gave none, as <c>mosquitto_pub</c> does.</summary>
    public string? AssignedClientId { get; }

    public MqttPublishPacket? Will { get; }

    public TimeSpan KeepAlive => TimeSpan.FromSeconds(_hello.KeepAlivePeriod);

    public int ReceiveMaximum => _hello.ReceiveMaximum == 0 ? ushort.MaxValue : _hello.ReceiveMaximum;

    public bool IsBridge => _hello.TryPrivate;

    public bool WantsReasons => _hello.RequestProblemInformation && _hello.MaximumPacketSize is 0 or > LongestReasonBytes;

    /// <summary>Reads the CONNECT, and answers it only to turn the client away.</summary>
    public static async Task<Admission?> NegotiateAsync(PacketStream stream, MqttAuthenticator? authenticate, IngestPipeline pipeline, CancellationToken cancellationToken)
    {
        if (await stream.ReadAsync(MaxConnectBytes, cancellationToken) is not MqttConnectPacket hello)
        {
            return null;
        }

        if (await GrantAsync(hello, authenticate, cancellationToken) is not { } grant)
        {
            await stream.SendAsync(Denial("The user name or the password is wrong or missing."));
            return null;
        }

        var admission = new Admission(hello, grant);
        if (admission.Will is { Topic: var topic } && !pipeline.IsStray(topic) && pipeline.CheckAccess(admission.Sender, topic) is { } refusal)
        {
            await stream.SendAsync(Denial($"The will is refused. {refusal.Reason}"));
            return null;
        }

        return admission;
    }

    public async Task<bool> StillHoldsAsync(MqttAuthenticator? authenticate, CancellationToken cancellationToken) =>
        await GrantAsync(_hello, authenticate, cancellationToken) is { } grant && Describe(grant) == Describe(Sender.Grant);

    /// <summary>
    /// The CONNECT as the session store sees it. The identifier includes the grant, so that nobody takes over a session of
    /// other credentials. The will and the keep-alive are left out, since the connection sees to them.
    /// </summary>
    public MqttConnectPacket SessionRequest() => new()
    {
        ClientId = $"{Describe(Sender.Grant)}\0{AssignedClientId ?? _hello.ClientId}",
        CleanSession = _hello.CleanSession || AssignedClientId is not null,
        SessionExpiryInterval = _hello.SessionExpiryInterval,
    };

    private static string Describe(AccessGrant grant) => $"{grant.Name}\0{grant.Write}\0{string.Join(',', grant.Fleets ?? ["*"])}";

    private static async ValueTask<AccessGrant?> GrantAsync(MqttConnectPacket hello, MqttAuthenticator? authenticate, CancellationToken cancellationToken) =>
        authenticate is null
            ? AccessGrant.Everything
            : await authenticate(hello.Username, hello.Password is null ? null : Encoding.UTF8.GetString(hello.Password), cancellationToken);

    private static MqttConnAckPacket Denial(string reason) =>
        new() { ReasonCode = MqttConnectReasonCode.NotAuthorized, ReturnCode = MqttConnectReturnCode.ConnectionRefusedNotAuthorized, ReasonString = reason };
}
