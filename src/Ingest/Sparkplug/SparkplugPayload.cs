using FleetTwin.Ingest.Payloads;
using Google.Protobuf;

namespace FleetTwin.Ingest.Sparkplug;

/// <summary>The fields of a Sparkplug B payload that telemetry needs. The rest are skipped.</summary>
internal sealed record SparkplugPayload(ulong? TimestampMs, ulong? Sequence, IReadOnlyList<SparkplugMetric> Metrics)
{
    // Far beyond any device, and it bounds what a packet of empty metrics can allocate.
    private const int MaxMetrics = 100_000;

    // A tag is the field's number times 8, plus its wire type: 0 varint, 1 fixed 64 bits, 2 length-prefixed, 5 fixed 32 bits.
    private const uint TimestampTag = 1 << 3;
    private const uint MetricTag = (2 << 3) | 2;
    private const uint SequenceTag = 3 << 3;
    private const uint NameTag = (1 << 3) | 2;
    private const uint AliasTag = 2 << 3;
    private const uint MetricTimestampTag = 3 << 3;
    private const uint DataTypeTag = 4 << 3;
    private const uint HistoricalTag = 5 << 3;
    private const uint NullTag = 7 << 3;
    private const uint IntTag = 10 << 3;
    private const uint LongTag = 11 << 3;
    private const uint FloatTag = (12 << 3) | 5;
    private const uint DoubleTag = (13 << 3) | 1;
    private const uint BooleanTag = 14 << 3;
    private const uint BytesTag = (16 << 3) | 2;

    /// <exception cref="RefusedException">It is not a Sparkplug B payload.</exception>
    public static SparkplugPayload Parse(ReadOnlyMemory<byte> bytes)
    {
        try
        {
            return Read(new CodedInputStream(bytes.ToArray()));
        }
        catch (InvalidProtocolBufferException)
        {
            throw new RefusedException(RefusalCodes.InvalidSparkplug, "The payload is not Sparkplug B. Send its protobuf encoding, uncompressed.");
        }
    }

    /// <summary>The command that makes a node send its births again.</summary>
    public static byte[] Rebirth(double nowS)
    {
        var metric = Write(output =>
        {
            output.WriteTag(NameTag);
            output.WriteString("Node Control/Rebirth");
            output.WriteTag(DataTypeTag);
            output.WriteUInt32((uint)SparkplugType.Boolean);
            output.WriteTag(BooleanTag);
            output.WriteBool(true);
        });
        return Write(output =>
        {
            output.WriteTag(TimestampTag);
            output.WriteUInt64((ulong)(nowS * 1000));
            output.WriteTag(MetricTag);
            output.WriteBytes(ByteString.CopyFrom(metric));
        });
    }

    private static byte[] Write(Action<CodedOutputStream> write)
    {
        using var bytes = new MemoryStream();
        using (var output = new CodedOutputStream(bytes, leaveOpen: true))
        {
            write(output);
        }

        return bytes.ToArray();
    }

    private static SparkplugPayload Read(CodedInputStream input)
    {
        ulong? timestampMs = null, sequence = null;
        var metrics = new List<SparkplugMetric>();
        while (input.ReadTag() is var tag and not 0)
        {
            switch (tag)
            {
                case TimestampTag:
                    timestampMs = input.ReadUInt64();
                    break;
                case SequenceTag:
                    sequence = input.ReadUInt64();
                    break;
                case MetricTag when metrics.Count == MaxMetrics:
                    throw new RefusedException(RefusalCodes.TooLarge, $"A Sparkplug message may hold at most {MaxMetrics} metrics. Send fewer at a time.");
                case MetricTag:
                    metrics.Add(ReadMetric(input.ReadBytes().CreateCodedInput()));
                    break;
                default:
                    input.SkipLastField();
                    break;
            }
        }

        return new SparkplugPayload(timestampMs, sequence, metrics);
    }

    private static SparkplugMetric ReadMetric(CodedInputStream input)
    {
        var metric = default(SparkplugMetric);
        while (input.ReadTag() is var tag and not 0)
        {
            metric = tag switch
            {
                NameTag => metric with { Name = input.ReadString() },
                AliasTag => metric with { Alias = input.ReadUInt64() },
                MetricTimestampTag => metric with { TimestampMs = input.ReadUInt64() },
                DataTypeTag => metric with { Type = (SparkplugType)input.ReadUInt32() },
                HistoricalTag => metric with { IsHistorical = input.ReadBool() },
                NullTag => metric with { IsNull = input.ReadBool() },
                IntTag or LongTag => metric with { Integer = input.ReadUInt64() },
                FloatTag => metric with { Real = input.ReadFloat() },
                DoubleTag => metric with { Real = input.ReadDouble() },
                BooleanTag => metric with { Real = input.ReadBool() ? 1 : 0 },
                BytesTag => metric with { Bytes = input.ReadBytes() },
                _ => Skip(input, metric),
            };
        }

        return metric;
    }

    private static SparkplugMetric Skip(CodedInputStream input, SparkplugMetric metric)
    {
        input.SkipLastField();
        return metric;
    }
}
