using System.Collections.Concurrent;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using FleetTwin.Battery;
using FleetTwin.Ingest.Pipeline;
using FleetTwin.Ingest.Transport;
using Microsoft.Extensions.Logging;

namespace FleetTwin.Ingest.Embedded;

/// <summary>Accepts a bounded number of clients on one address, and closes those that fall silent or lose their credentials.</summary>
internal sealed class BrokerListener(EmbeddedBrokerOptions options, IngestPipeline pipeline, Subscribers subscribers, TimeProvider time, ILogger logger) : IDisposable
{
    // Over a second of the fastest ingest measured, so that it binds only when the sink falls behind.
    private const int InFlightBytes = 48 << 20;
    private const int Backlog = 1024;

    private static readonly TimeSpan HandshakeTimeout = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan WatchInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan CredentialsInterval = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan AcceptRetryDelay = TimeSpan.FromMilliseconds(100);

    private readonly Socket _listening = new(options.Endpoint.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
    private readonly CancellationTokenSource _stopping = new();
    private readonly ConcurrentDictionary<Socket, Task> _sockets = new();
    private readonly ConcurrentDictionary<BrokerConnection, Admission> _connections = new();
    private readonly ByteBudget _inFlight = new(InFlightBytes);
    private readonly SslStreamCertificateContext? _certificate =
        options.Certificate is null ? null : SslStreamCertificateContext.Create(options.Certificate, null, offline: true);

    private Task _accepting = Task.CompletedTask;

    public IPEndPoint Endpoint { get; private set; } = options.Endpoint;

    public void Start()
    {
        try
        {
            _listening.Bind(options.Endpoint);
            _listening.Listen(Backlog);
        }
        catch (SocketException error)
        {
            throw new BadInputException(error.SocketErrorCode == SocketError.AddressAlreadyInUse
                ? $"The MQTT address {options.Endpoint} is already in use. Stop the program that has it, or choose another with --mqtt."
                : $"MQTT cannot listen on {options.Endpoint}: {error.Message}. Choose another address with --mqtt.", error);
        }

        Endpoint = _listening.LocalEndPoint as IPEndPoint ?? Endpoint;
        _accepting = Task.WhenAll(AcceptAsync(), RepeatAsync(WatchInterval, CloseSilentAsync), RepeatAsync(CredentialsInterval, CloseRevokedAsync));
    }

    /// <summary>Completes when every connection has settled its messages and closed.</summary>
    public async Task StopAsync()
    {
        await _stopping.CancelAsync();
        await _accepting;
        _listening.Dispose();
        await Task.WhenAll(_sockets.Values);
    }

    public void Dispose()
    {
        _listening.Dispose();
        foreach (var socket in _sockets.Keys)
        {
            socket.Dispose();
        }
    }

    private async Task AcceptAsync()
    {
        while (!_stopping.IsCancellationRequested)
        {
            try
            {
                var socket = await _listening.AcceptAsync(_stopping.Token);
                if (_sockets.Count >= options.MaxConnections)
                {
                    logger.ConnectionEnded("The broker has as many connections as it takes.");
                    socket.Dispose();
                    continue;
                }

                var serving = _sockets[socket] = Task.Run(() => ServeAsync(socket));
                _ = serving.ContinueWith(_ => _sockets.TryRemove(socket, out Task? _), TaskScheduler.Default);
            }
            catch (Exception error) when (error is SocketException or OperationCanceledException or ObjectDisposedException)
            {
                // Out of file handles, or stopping.
                await Task.Delay(AcceptRetryDelay, _stopping.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    private async Task ServeAsync(Socket socket)
    {
        try
        {
            using var handshake = CancellationTokenSource.CreateLinkedTokenSource(_stopping.Token);
            handshake.CancelAfter(HandshakeTimeout);
            using var stream = new PacketStream(await OpenAsync(socket, handshake.Token));
            if (await Admission.NegotiateAsync(stream, options.Authenticate, pipeline, handshake.Token) is not { } admission)
            {
                return;
            }

            using var connection = new BrokerConnection(stream, admission, pipeline, subscribers, _inFlight, time);
            _connections[connection] = admission;
            try
            {
                await connection.RunAsync(_stopping.Token);
            }
            finally
            {
                _connections.TryRemove(connection, out _);
            }
        }
        catch (Exception error)
        {
            logger.ConnectionEnded(error.Message);
        }
        finally
        {
            socket.Dispose();
        }
    }

    private async Task<Stream> OpenAsync(Socket socket, CancellationToken cancellationToken)
    {
        socket.NoDelay = true;

        // Finds a vanished client that asked for no MQTT keep-alive.
        socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
        var plain = new NetworkStream(socket, ownsSocket: true);
        if (_certificate is null)
        {
            return plain;
        }

        var secure = new SslStream(plain);
        await secure.AuthenticateAsServerAsync(new SslServerAuthenticationOptions { ServerCertificateContext = _certificate }, cancellationToken);
        return secure;
    }

    private async Task RepeatAsync(TimeSpan interval, Func<Task> action)
    {
        using var timer = new PeriodicTimer(interval, time);
        using var stop = _stopping.Token.Register(timer.Dispose);
        while (await timer.WaitForNextTickAsync())
        {
            // A check that fails, such as with the key store away, closes nobody and is made again next time.
            await action().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private Task CloseSilentAsync()
    {
        foreach (var (connection, _) in _connections.Where(pair => pair.Key.IsUnresponsive))
        {
            connection.Dispose();
        }

        return Task.CompletedTask;
    }

    private async Task CloseRevokedAsync()
    {
        foreach (var (connection, admission) in _connections)
        {
            if (!await admission.StillHoldsAsync(options.Authenticate, _stopping.Token))
            {
                connection.Dispose();
            }
        }
    }
}
