using System.Buffers.Binary;
using FleetTwin.Ingest.Payloads;
using Google.Protobuf;

namespace FleetTwin.Ingest.Sparkplug;

/// <summary>The numeric data types, by their numbers in the specification.</summary>
internal enum SparkplugType : uint
{
    Unknown = 0,
    Int8 = 1,
    Int16 = 2,
    Int32 = 3,
    Int64 = 4,
    Boolean = 11,
    Int8Array = 22,
    Int16Array = 23,
    Int32Array = 24,
    UInt8Array = 26,
    UInt16Array = 27,
    UInt32Array = 28,
    FloatArray = 30,
    DoubleArray = 31,
    BooleanArray = 32,
}

/// <summary>One metric as it was sent. After a birth it may carry only its alias and its value.</summary>
internal readonly record struct SparkplugMetric(
    string? Name, ulong? Alias, ulong? TimestampMs, SparkplugType Type, bool IsHistorical, bool IsNull, ulong? Integer, double? Real, ByteString? Bytes)
{
    private delegate double ItemReader(ReadOnlySpan<byte> bytes);

    /// <summary>Its numbers, or null when they cannot be read without the type that a birth gives.</summary>
    /// <param name="declared">The type from the birth.</param>
    public double[]? Numbers(SparkplugType declared, IngestLimits limits)
    {
        var type = Type == SparkplugType.Unknown ? declared : Type;
        return (IsNull, Real, Integer, Bytes) switch
        {
            (true, _, _, _) => [double.NaN],
            (_, { } real, _, _) => [real],
            _ when type == SparkplugType.Unknown => null,
            (_, _, { } integer, _) => [Signed(integer, type)],
            (_, _, _, { } bytes) => Unpack(bytes.Span, type, limits),
            _ => throw NotNumeric(),
        };
    }

    // Signed values travel in unsigned fields, as two's complement.
    private static double Signed(ulong bits, SparkplugType type) => type switch
    {
        SparkplugType.Int8 => (double)(sbyte)bits,
        SparkplugType.Int16 => (short)bits,
        SparkplugType.Int32 => (int)bits,
        SparkplugType.Int64 => (long)bits,
        _ => bits,
    };

    private static double[] Unpack(ReadOnlySpan<byte> bytes, SparkplugType type, IngestLimits limits) => type switch
    {
        SparkplugType.Int8Array => Items(bytes, 1, item => (sbyte)item[0], limits),
        SparkplugType.UInt8Array => Items(bytes, 1, item => item[0], limits),
        SparkplugType.Int16Array => Items(bytes, 2, item => BinaryPrimitives.ReadInt16LittleEndian(item), limits),
        SparkplugType.UInt16Array => Items(bytes, 2, item => BinaryPrimitives.ReadUInt16LittleEndian(item), limits),
        SparkplugType.Int32Array => Items(bytes, 4, item => BinaryPrimitives.ReadInt32LittleEndian(item), limits),
        SparkplugType.UInt32Array => Items(bytes, 4, item => BinaryPrimitives.ReadUInt32LittleEndian(item), limits),
        SparkplugType.FloatArray => Items(bytes, 4, item => BinaryPrimitives.ReadSingleLittleEndian(item), limits),
        SparkplugType.DoubleArray => Items(bytes, 8, BinaryPrimitives.ReadDoubleLittleEndian, limits),
        SparkplugType.BooleanArray => Flags(bytes, limits),
        _ => throw NotNumeric(),
    };

    private static double[] Items(ReadOnlySpan<byte> bytes, int width, ItemReader read, IngestLimits limits)
    {
        var items = Allocate(bytes.Length % width == 0 ? bytes.Length / width : throw NotNumeric(), limits);
        for (var i = 0; i < items.Length; i++)
        {
            items[i] = read(bytes[(i * width)..]);
        }

        return items;
    }

    // A count in four bytes, then the flags from the highest bit of each byte down.
    private static double[] Flags(ReadOnlySpan<byte> bytes, IngestLimits limits)
    {
        var isWhole = BinaryPrimitives.TryReadUInt32LittleEndian(bytes, out var count) && count <= (bytes.Length - sizeof(uint)) * 8L;
        var flags = Allocate(isWhole ? count : throw NotNumeric(), limits);
        for (var i = 0; i < flags.Length; i++)
        {
            flags[i] = (bytes[sizeof(uint) + (i / 8)] >> (7 - (i % 8))) & 1;
        }

        return flags;
    }

    private static double[] Allocate(long count, IngestLimits limits) => count <= limits.MaxCellsPerPack ? new double[count] : throw FrameGate.TooManyCells(limits);

    private static RefusedException NotNumeric() =>
        new(RefusalCodes.InvalidField, "A mapped metric is not a number or a whole array of numbers. Check the setting metrics.");
}
