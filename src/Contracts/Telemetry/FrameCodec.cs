using System.Buffers;
using System.Buffers.Binary;
using FleetTwin.Battery.Twins;

namespace FleetTwin.Contracts.Telemetry;

/// <summary>
/// The lossless binary form of a message's frames, in which they travel between silos and rest in the journal and the history.
/// Readings are short decimals that lie close to their neighbours, so most take one byte as a difference.
/// </summary>
internal static class FrameCodec
{
    private const byte Version = 1;
    private const byte RawFloats = 255;
    private const uint Missing = 0;
    private const int MaxVarintBytes = 5;

    // Keeps every difference, and its zigzag form, inside 31 bits.
    private const double MaxScaled = 1 << 28;

    private static readonly double[] Scales = [1, 10, 100, 1_000, 10_000, 100_000];

    public static byte[] Encode(IReadOnlyList<Frame> frames)
    {
        var capacity = 1 + MaxVarintBytes;
        foreach (var frame in frames)
        {
            capacity += 64 + ((frame.Voltages.Length + frame.Temperatures.Length) * MaxVarintBytes) + (frame.Balancing?.Length ?? 0);
        }

        var buffer = ArrayPool<byte>.Shared.Rent(capacity);
        var at = 0;
        buffer[at++] = Version;
        WriteVarint(buffer, ref at, (uint)frames.Count);
        foreach (var frame in frames)
        {
            BinaryPrimitives.WriteDoubleLittleEndian(buffer.AsSpan(at), frame.TimeS);
            BinaryPrimitives.WriteDoubleLittleEndian(buffer.AsSpan(at + sizeof(double)), frame.CurrentA);
            at += 2 * sizeof(double);
            WriteReadings(buffer, ref at, frame.Voltages);
            WriteReadings(buffer, ref at, frame.Temperatures);
            WriteVarint(buffer, ref at, (uint)(frame.Balancing?.Length ?? 0));
            foreach (var balancing in frame.Balancing ?? [])
            {
                buffer[at++] = balancing ? (byte)1 : (byte)0;
            }
        }

        var encoded = buffer.AsSpan(0, at).ToArray();
        ArrayPool<byte>.Shared.Return(buffer);
        return encoded;
    }

    public static Frame[] Decode(ReadOnlySpan<byte> bytes)
    {
        if (bytes[0] != Version)
        {
            throw new InvalidDataException($"Frames in format {bytes[0]} come from a newer version of FleetTwin.");
        }

        var at = 1;
        var frames = new Frame[ReadVarint(bytes, ref at)];
        for (var i = 0; i < frames.Length; i++)
        {
            var timeS = BinaryPrimitives.ReadDoubleLittleEndian(bytes[at..]);
            var currentA = BinaryPrimitives.ReadDoubleLittleEndian(bytes[(at + sizeof(double))..]);
            at += 2 * sizeof(double);
            var voltages = ReadReadings(bytes, ref at);
            var temperatures = ReadReadings(bytes, ref at);
            var flags = ReadVarint(bytes, ref at);
            var balancing = flags == 0 ? null : new bool[flags];
            for (var cell = 0; cell < balancing?.Length; cell++)
            {
                balancing[cell] = bytes[at++] != 0;
            }

            frames[i] = new Frame(timeS, currentA, voltages, temperatures, balancing);
        }

        return frames;
    }

    /// <summary>The earliest and the latest time among the frames, without decoding them.</summary>
    public static (double MinS, double MaxS) TimeRange(ReadOnlySpan<byte> bytes)
    {
        var (at, minS, maxS) = (1, double.PositiveInfinity, double.NegativeInfinity);
        for (var frames = ReadVarint(bytes, ref at); frames > 0; frames--)
        {
            var timeS = BinaryPrimitives.ReadDoubleLittleEndian(bytes[at..]);
            (minS, maxS) = (Math.Min(minS, timeS), Math.Max(maxS, timeS));
            at += 2 * sizeof(double);
            SkipReadings(bytes, ref at);
            SkipReadings(bytes, ref at);
            var flags = (int)ReadVarint(bytes, ref at);
            at += flags;
        }

        return (minS, maxS);
    }

    private static void SkipReadings(ReadOnlySpan<byte> bytes, ref int at)
    {
        var count = (int)ReadVarint(bytes, ref at);
        if (bytes[at++] == RawFloats)
        {
            at += count * sizeof(float);
            return;
        }

        while (count > 0)
        {
            count -= bytes[at++] < 0x80 ? 1 : 0;
        }
    }

    private static void WriteReadings(Span<byte> buffer, ref int at, float[] readings)
    {
        WriteVarint(buffer, ref at, (uint)readings.Length);
        for (var decimals = 0; decimals < Scales.Length; decimals++)
        {
            buffer[at] = (byte)decimals;
            if (WriteScaled(buffer, at + 1, readings, Scales[decimals]) is { } end)
            {
                at = end;
                return;
            }
        }

        buffer[at++] = RawFloats;
        foreach (var reading in readings)
        {
            BinaryPrimitives.WriteSingleLittleEndian(buffer[at..], reading);
            at += sizeof(float);
        }
    }

    /// <summary>Returns where the readings end, or null if one would not come back exactly at this scale.</summary>
    private static int? WriteScaled(Span<byte> buffer, int at, float[] readings, double scale)
    {
        var previous = 0;
        foreach (var reading in readings)
        {
            if (float.IsNaN(reading))
            {
                WriteVarint(buffer, ref at, Missing);
                continue;
            }

            var scaled = Math.Round(reading * scale);
            if (Math.Abs(scaled) > MaxScaled || (float)(scaled / scale) != reading)
            {
                return null;
            }

            var difference = (int)scaled - previous;
            previous = (int)scaled;
            WriteVarint(buffer, ref at, (uint)((difference << 1) ^ (difference >> 31)) + 1);
        }

        return at;
    }

    private static float[] ReadReadings(ReadOnlySpan<byte> bytes, ref int at)
    {
        var count = ReadVarint(bytes, ref at);
        var decimals = bytes[at++];
        var readings = count == 0 ? [] : new float[count];
        var previous = 0;
        for (var i = 0; i < readings.Length; i++)
        {
            if (decimals == RawFloats)
            {
                readings[i] = BinaryPrimitives.ReadSingleLittleEndian(bytes[at..]);
                at += sizeof(float);
            }
            else if (ReadVarint(bytes, ref at) is var code and not Missing)
            {
                var zigzag = (int)(code - 1);
                previous += (zigzag >> 1) ^ -(zigzag & 1);
                readings[i] = (float)(previous / Scales[decimals]);
            }
            else
            {
                readings[i] = float.NaN;
            }
        }

        return readings;
    }

    private static void WriteVarint(Span<byte> buffer, ref int at, uint value)
    {
        for (; value >= 0x80; value >>= 7)
        {
            buffer[at++] = (byte)(value | 0x80);
        }

        buffer[at++] = (byte)value;
    }

    private static uint ReadVarint(ReadOnlySpan<byte> bytes, ref int at)
    {
        uint value = 0;
        for (var shift = 0; ; shift += 7)
        {
            var next = bytes[at++];
            value |= (uint)(next & 0x7F) << shift;
            if (next < 0x80)
            {
                return value;
            }
        }
    }
}
