using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Text;
using FleetTwin.Battery;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace FleetTwin.Ingest.Transport;

/// <summary>One connection to a broker as its client: the handshake, and pings that also go out while the reader is held back.</summary>
internal sealed class BrokerLink : IDisposable
{
    /// <summary>The most that a broker may send, or be sent, ahead of the acknowledgements: 20,000 messages a second at 50 ms a commit.</summary>
    public const ushort Window = 1024;

    private const ushort KeepAliveS = 30;
    private const int MaxHandshakeBytes = 64 << 10;

    private static readonly TimeSpan HandshakeTimeout = TimeSpan.FromSeconds(20);

    private readonly CancellationTokenSource _closed = new();

    private BrokerLink(PacketStream stream, MqttConnAckPacket accepted)
    {
        Stream = stream;
        Accepted = accepted;
        _ = PingAsync(TimeSpan.FromSeconds(accepted.ServerKeepAlive is > 0 and < KeepAliveS ? accepted.ServerKeepAlive : KeepAliveS));
    }

    public PacketStream Stream { get; }

    public MqttConnAckPacket Accepted { get; }

    /// <summary>How many unacknowledged messages the broker takes.</summary>
    public int SendWindow => Accepted.ReceiveMaximum is > 0 and < Window ? Accepted.ReceiveMaximum : Window;

    /// <param name="persistent">Whether the broker keeps the subscriptions, and queues their messages, while this client is away.</param>
    /// <exception cref="BadInputException">The broker is absent, or refuses.</exception>
    public static async Task<BrokerLink> ConnectAsync(BrokerClientOptions options, string clientId, bool persistent, CancellationToken cancellationToken)
    {
        var (host, port) = options.ParseAddress();
        var tls = ClientTls.Load(options);
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        timeout.CancelAfter(HandshakeTimeout);
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(host, port, timeout.Token);
            Stream transport = new NetworkStream(socket, ownsSocket: true);
            if (tls is not null)
            {
                var secure = new SslStream(transport);
                await secure.AuthenticateAsClientAsync(tls, timeout.Token);
                transport = secure;
            }

            var stream = new PacketStream(transport, options.Mqtt311 ? MqttProtocolVersion.V311 : MqttProtocolVersion.V500);
            await stream.SendAsync(Hello(options, clientId, persistent));
            var answer = await stream.ReadAsync(MaxHandshakeBytes, timeout.Token) as MqttConnAckPacket ?? throw new IOException("It does not answer in MQTT.");
            return Objection(answer, options) is { } objection
                ? throw new BadInputException($"The MQTT broker at {options.Address} refused the connection: {objection}")
                : new BrokerLink(stream, answer);
        }
        catch (Exception error)
        {
            socket.Dispose();
            cancellationToken.ThrowIfCancellationRequested();
            throw error as BadInputException ?? new BadInputException(Explain(error, options), error);
        }
    }

    public void Dispose()
    {
        _closed.Cancel();
        Stream.Dispose();
    }

    private static MqttConnectPacket Hello(BrokerClientOptions options, string clientId, bool persistent) => new()
    {
        ClientId = clientId,
        CleanSession = !persistent,
        SessionExpiryInterval = persistent ? uint.MaxValue : 0,
        KeepAlivePeriod = KeepAliveS,
        ReceiveMaximum = Window,
        RequestProblemInformation = true,

        // MQTT 3.1.1 allows no password without a user name.
        Username = options.Username ?? (options.Password is null ? null : "fleettwin"),
        Password = options.Password is null ? null : Encoding.UTF8.GetBytes(options.Password),
    };

    private static string? Objection(MqttConnAckPacket answer, BrokerClientOptions options) => (answer.ReasonCode, answer.ReturnCode) switch
    {
        (MqttConnectReasonCode.Success, MqttConnectReturnCode.ConnectionAccepted) => null,
        (MqttConnectReasonCode.BadUserNameOrPassword or MqttConnectReasonCode.NotAuthorized, _)
            or (_, MqttConnectReturnCode.ConnectionRefusedBadUsernameOrPassword or MqttConnectReturnCode.ConnectionRefusedNotAuthorized) =>
            options.Password is null ? "it asks for credentials. Give a user name and a password." : "not authorized. Check the user name and the password.",
        (MqttConnectReasonCode.UnsupportedProtocolVersion or (MqttConnectReasonCode)MqttConnectReturnCode.ConnectionRefusedUnacceptableProtocolVersion, _) =>
            "it does not speak MQTT 5. Use the option mqtt311.",
        _ => $"{(options.Mqtt311 ? answer.ReturnCode.ToString() : answer.ReasonString ?? answer.ReasonCode.ToString())}.",
    };

    private static string Explain(Exception error, BrokerClientOptions options) => error switch
    {
        SocketException => $"No MQTT broker answers at {options.Address}: {error.Message.TrimEnd('.')}. Start the broker, or check the address.",
        AuthenticationException => $"TLS with the MQTT broker at {options.Address} failed: {error.Message.TrimEnd('.')}. Check the host name, and give the file of the authority that signed its certificate.",
        OperationCanceledException => $"The MQTT broker at {options.Address} did not answer within {HandshakeTimeout.TotalSeconds} s. Check the address.",
        _ => $"The handshake with the MQTT broker at {options.Address} failed: {error.Message.TrimEnd('.')}. Check the port, whether it uses TLS, and whether it needs the option mqtt311.",
    };

    private async Task PingAsync(TimeSpan keepAlive)
    {
        using var timer = new PeriodicTimer(keepAlive / 3);
        var ping = Task.CompletedTask;
        try
        {
            while (await timer.WaitForNextTickAsync(_closed.Token) && Stream.ReadWait < keepAlive * 1.5)
            {
                // Not awaited while it is stuck behind a write, so that a dead broker is still noticed.
                if (ping.IsCompleted)
                {
                    await ping;
                    ping = Stream.SendAsync(MqttPingReqPacket.Instance).AsTask();
                }
            }
        }
        catch (Exception error) when (error is IOException or OperationCanceledException)
        {
            // The reader reports the end of the connection.
        }

        Stream.Dispose();
    }
}
