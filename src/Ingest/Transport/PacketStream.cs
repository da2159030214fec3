using System.Buffers;
using System.Buffers.Binary;
using System.Text;
using MQTTnet.Adapter;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace FleetTwin.Ingest.Transport;

/// <summary>
/// MQTT packets on a stream, in MQTTnet's encoding. MQTTnet's own reader allocates whatever length a packet declares
/// and reads ahead without bound; this one checks the length first, and reads only when asked.
/// One caller reads, and any may send. Every failure is an <see cref="IOException"/>.
/// </summary>
internal sealed class PacketStream : IDisposable
{
    // Small, since a broker holds one for each of thousands of connections. Longer bodies bypass it.
    private const int ReadBufferBytes = 4096;
    private const int FlushBytes = 64 << 10;
    private const int MaxLengthBytes = 4;
    private const long NotWaiting = long.MaxValue;

    private readonly Stream _stream;
    private readonly byte[] _buffer = new byte[ReadBufferBytes];
    private readonly SemaphoreSlim _writing = new(1);
    private ArrayBufferWriter<byte> _output = new();
    private int _start;
    private int _end;
    private int _bytesToSkip;
    private long _readingSinceMs = NotWaiting;
    private long _writingSinceMs = NotWaiting;

    /// <param name="version">Null on a server, where the first packet says it.</param>
    public PacketStream(Stream stream, MqttProtocolVersion? version = null)
    {
        _stream = stream;
        var writer = new MqttBufferWriter(256, ushort.MaxValue);
        Formatter = version is { } known ? new MqttPacketFormatterAdapter(known, writer) : new MqttPacketFormatterAdapter(writer);
    }

    public MqttPacketFormatterAdapter Formatter { get; }

    /// <summary>The length of the body that was read last.</summary>
    public int LastBodyBytes { get; private set; }

    /// <summary>How long a read has waited for the peer. Time in which nothing was asked of it does not count.</summary>
    public TimeSpan ReadWait => Since(Volatile.Read(ref _readingSinceMs));

    /// <summary>How long a write has waited for the peer to take it.</summary>
    public TimeSpan WriteWait => Since(Volatile.Read(ref _writingSinceMs));

    /// <summary>The next packet, or an <see cref="OversizedPacket"/> whose body a later call skips.</summary>
    public async ValueTask<MqttPacket> ReadAsync(int maxBytes, CancellationToken cancellationToken)
    {
        while (_bytesToSkip > 0)
        {
            await FillAsync(cancellationToken);
            var skipped = Math.Min(_bytesToSkip, _end - _start);
            (_start, _bytesToSkip) = (_start + skipped, _bytesToSkip - skipped);
        }

        await FillAsync(cancellationToken);
        var header = _buffer[_start++];
        var length = await ReadLengthAsync(cancellationToken);
        LastBodyBytes = length > maxBytes ? 0 : length;
        if (length > maxBytes)
        {
            _bytesToSkip = length;
            return new OversizedPacket(header, length);
        }

        return Decode(new ReceivedMqttPacket(header, await ReadBytesAsync(length, cancellationToken), length + 2));
    }

    /// <summary>Reads the topic and the identifier at the start of an oversized PUBLISH.</summary>
    public async Task<MqttPublishPacket> ReadHeadAsync(OversizedPacket packet, CancellationToken cancellationToken)
    {
        var topicBytes = BinaryPrimitives.ReadUInt16BigEndian(await ReadBytesAsync(sizeof(ushort), cancellationToken));
        var identifierBytes = packet.QualityOfService == MqttQualityOfServiceLevel.AtMostOnce ? 0 : sizeof(ushort);
        var head = await ReadBytesAsync(topicBytes + identifierBytes, cancellationToken);
        _bytesToSkip -= sizeof(ushort) + head.Length;
        return new MqttPublishPacket
        {
            Topic = Encoding.UTF8.GetString(head, 0, topicBytes),
            QualityOfServiceLevel = packet.QualityOfService,
            PacketIdentifier = identifierBytes == 0 ? default : BinaryPrimitives.ReadUInt16BigEndian(head.AsSpan(topicBytes)),
        };
    }

    /// <param name="flush">False lets the packet share a write with the next.</param>
    public async ValueTask SendAsync(MqttPacket? packet, bool flush = true)
    {
        await _writing.WaitAsync();
        try
        {
            if (packet is not null)
            {
                Append(Formatter.Encode(packet));
            }

            if (_output.WrittenCount >= (flush ? 1 : FlushBytes))
            {
                Volatile.Write(ref _writingSinceMs, Environment.TickCount64);
                await _stream.WriteAsync(_output.WrittenMemory);
                _output.ResetWrittenCount();
                _output = _output.Capacity > 4 * FlushBytes ? new() : _output;
            }
        }
        catch (ObjectDisposedException error)
        {
            throw Closed(error);
        }
        finally
        {
            Volatile.Write(ref _writingSinceMs, NotWaiting);
            _writing.Release();
        }
    }

    public ValueTask FlushAsync() => SendAsync(null);

    /// <summary>Closes the connection, which ends any read or write in progress.</summary>
    public void Dispose() => _stream.Dispose();

    private static TimeSpan Since(long startMs) => TimeSpan.FromMilliseconds(Math.Max(0, Environment.TickCount64 - startMs));

    private static IOException Closed(Exception cause) => new("The connection was closed.", cause);

    private void Append(MqttPacketBuffer encoded)
    {
        _output.Write(encoded.Packet);
        foreach (var segment in encoded.Payload)
        {
            _output.Write(segment.Span);
        }

        Formatter.Cleanup();
    }

    private MqttPacket Decode(ReceivedMqttPacket packet)
    {
        try
        {
            if (Formatter.ProtocolVersion == MqttProtocolVersion.Unknown)
            {
                Formatter.DetectProtocolVersion(packet);
            }

            return Formatter.Decode(packet) ?? throw new InvalidDataException("An empty packet.");
        }
        catch (Exception error)
        {
            throw new IOException($"The peer sent something that is not MQTT: {error.Message}", error);
        }
    }

    private async ValueTask<int> ReadLengthAsync(CancellationToken cancellationToken)
    {
        var length = 0;
        for (var i = 0; i < MaxLengthBytes; i++)
        {
            await FillAsync(cancellationToken);
            var digit = _buffer[_start++];
            length |= (digit & 0x7F) << (7 * i);
            if (digit < 0x80)
            {
                return length;
            }
        }

        throw new IOException("The peer sent something that is not MQTT.");
    }

    private async ValueTask<byte[]> ReadBytesAsync(int count, CancellationToken cancellationToken)
    {
        var bytes = GC.AllocateUninitializedArray<byte>(count);
        for (var filled = 0; filled < count;)
        {
            if (_start == _end && count - filled >= _buffer.Length)
            {
                filled += await ReceiveAsync(bytes.AsMemory(filled), cancellationToken);
                continue;
            }

            await FillAsync(cancellationToken);
            var taken = Math.Min(count - filled, _end - _start);
            Buffer.BlockCopy(_buffer, _start, bytes, filled, taken);
            (_start, filled) = (_start + taken, filled + taken);
        }

        return bytes;
    }

    private async ValueTask FillAsync(CancellationToken cancellationToken)
    {
        if (_start == _end)
        {
            (_start, _end) = (0, await ReceiveAsync(_buffer, cancellationToken));
        }
    }

    private async ValueTask<int> ReceiveAsync(Memory<byte> into, CancellationToken cancellationToken)
    {
        Volatile.Write(ref _readingSinceMs, Environment.TickCount64);
        try
        {
            var count = await _stream.ReadAsync(into, cancellationToken);
            return count > 0 ? count : throw new EndOfStreamException("The peer closed the connection.");
        }
        catch (ObjectDisposedException error)
        {
            throw Closed(error);
        }
        finally
        {
            Volatile.Write(ref _readingSinceMs, NotWaiting);
        }
    }
}
