using System.Buffers;
using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace FleetTwin.Benchmarks.Fleet;

/// <summary>
/// An MQTT 3.1.1 connection that publishes at QoS 1 and times each acknowledgement. It is this bare because it shares
/// the server's two cores, and whatever it costs is taken from what is being measured.
/// </summary>
internal sealed class Publisher(Socket socket, int window, Latencies acknowledgements) : IDisposable
{
    private const int AckBytes = 4;

    private readonly SemaphoreSlim _room = new(window);
    private readonly ConcurrentQueue<long> _dueTimes = new();
    private readonly ArrayBufferWriter<byte> _outgoing = new();
    private ushort _packetId;

    public bool HasRoom => _room.CurrentCount > 0;

    public int BufferedBytes => _outgoing.WrittenCount;

    public static async Task<Publisher> ConnectAsync(int port, int window, Latencies acknowledgements)
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        await socket.ConnectAsync(IPAddress.Loopback, port);
        await socket.SendAsync((byte[])[0x10, 12, 0, 4, .. "MQTT"u8, 4, 2, 0, 0, 0, 0]);
        await socket.ReceiveAsync(new byte[AckBytes]);
        var publisher = new Publisher(socket, window, acknowledgements);
        _ = publisher.ReadAsync();
        return publisher;
    }

    public Task WaitForRoomAsync(CancellationToken cancellationToken) => _room.WaitAsync(cancellationToken);

    /// <param name="due">When the message should have gone out, so that time spent waiting for the server counts too.</param>
    public void Add(ReadOnlySpan<byte> topic, ReadOnlySpan<byte> payload, long due)
    {
        _dueTimes.Enqueue(due);
        _outgoing.Write<byte>([0x32]);
        for (var length = 2 + topic.Length + 2 + payload.Length; length > 0; length >>= 7)
        {
            _outgoing.Write<byte>([(byte)((length & 0x7F) | (length > 0x7F ? 0x80 : 0))]);
        }

        WriteNumber((ushort)topic.Length);
        _outgoing.Write(topic);
        WriteNumber(_packetId = (ushort)((_packetId % ushort.MaxValue) + 1));
        _outgoing.Write(payload);
    }

    public async Task FlushAsync(CancellationToken cancellationToken)
    {
        await socket.SendAsync(_outgoing.WrittenMemory, cancellationToken);
        _outgoing.ResetWrittenCount();
    }

    public void Dispose() => socket.Dispose();

    private void WriteNumber(ushort value)
    {
        BinaryPrimitives.WriteUInt16BigEndian(_outgoing.GetSpan(sizeof(ushort)), value);
        _outgoing.Advance(sizeof(ushort));
    }

    private async Task ReadAsync()
    {
        var buffer = new byte[AckBytes * window];
        for (var bytes = 0; await socket.ReceiveAsync(buffer.AsMemory()) is > 0 and var read;)
        {
            for (bytes += read; bytes >= AckBytes && _dueTimes.TryDequeue(out var due); bytes -= AckBytes)
            {
                acknowledgements.AddSince(due);
                _room.Release();
            }
        }
    }
}
