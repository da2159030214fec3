using System.Text;
using FleetTwin.Contracts.Access;
using FleetTwin.Ingest.Pipeline;
using FleetTwin.Ingest.Tests.Helpers;
using FleetTwin.Ingest.Transport;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using MQTTnet.Formatter;
using static FleetTwin.Ingest.Tests.Helpers.SparkplugBytes;

namespace FleetTwin.Ingest.Tests.Payloads;

/// <summary>Damaged copies of good messages are taken or refused: no other exception, no hang, and memory in step with their size.</summary>
public sealed class MutationTests
{
    private const int Rounds = 3_000;
    private const int MaxAllocatedBytes = 1 << 20;

    private static readonly string[] Fragments =
        ["NaN", "1e999", "-", "[", "]", "{", "}", "\"", "\\ud800", "\\u0000", ",", ":", "null", "true", "99999999999999999999", ".", "[[[[[[[[[[[[[[[[[[[["];

    [Theory]
    [InlineData(Samples.Topic, "[{'time':'2023-11-14T22:00:00.5+00:00','current':-42.5,'voltages':[3.9,null],'temperatures':[24.5],'balancing':[true,0]},{'current':1,'voltages':[3.9,3.8],'x':{'y':[]}}]")]
    [InlineData("BE/spec_data", "{'cell_voltages':[3.851,3.866],'cell_balancing':[false,true]}")]
    [InlineData("BE/info", "{'battery_current':-9.5,'temperature_min':18.0,'temperature_max':21.5}")]
    [InlineData("emon/diybms/0/3", "{'voltage':3.312,'exttemp':21,'bypass':0}")]
    [InlineData("ovms/u/car/metric/v/b/c/voltage", "4.105,4.095,4.100")]
    [InlineData("rack/4", "[{'ts':1699990000,'i':'12.5','cells':[{'v':3.3},{'v':3.4}]},{'ts':'2023-11-14T22:00:00Z','i':1,'cells':[{'v':3.3},{}]}]")]
    public Task Text_payloads(string topic, string payload) => MutateAsync((topic, Encoding.UTF8.GetBytes(payload.Replace('\'', '"'))));

    [Fact]
    public Task Sparkplug_payloads() => MutateAsync(
        ("spBv1.0/g/DBIRTH/n/d", Payload(Samples.StartS, 0, Declare("I", 1, 3, Int(-5)), Declare("V", 2, 30, Floats(3.3f, 3.4f)), Declare("T1", 3, 9, Float(20)), Declare("B", 4, 32, Bytes(16, [2, 0, 0, 0, 64])))),
        ("spBv1.0/g/DDATA/n/d", Payload(Samples.StartS + 1, 1, Update(1, Int(7)), Update(2, Floats(3.2f, 3.3f)), Update(3, Double(21)))));

    [Fact]
    public async Task MQTT_packets()
    {
        byte[] session = [0x10, 13, 0, 4, .. "MQTT"u8, 5, 2, 0, 60, 0, 0, 0, 0x32, 11, 0, 1, 97, 0, 1, 2, 1, 1, 51, 46, 57, 0x82, 7, 0, 2, 0, 0, 1, 35, 1, 0xC0, 0];
        var (random, packets) = (new Random(1), 0);
        for (var round = 0; round < Rounds; round++)
        {
            using var stream = new PacketStream(new MemoryStream(Mutate(session, random)), round % 2 == 0 ? null : MqttProtocolVersion.V500);
            var before = GC.GetAllocatedBytesForCurrentThread();
            await Assert.ThrowsAnyAsync<IOException>(async () =>
            {
                for (; ; packets++)
                {
                    await stream.ReadAsync(4096, CancellationToken.None);
                }
            });
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, MaxAllocatedBytes);
        }

        Assert.InRange(packets, Rounds / 2, int.MaxValue);
    }

    private static async Task MutateAsync(params (string Topic, byte[] Payload)[] messages)
    {
        var options = Site.Options("""
            {'preset': 'battery-emulator'}, {'preset': 'diybms', 'learnS': 0}, {'preset': 'ovms'},
            {'preset': 'sparkplug', 'metrics': {'current': 'I', 'voltages': 'V', 'temperatures': 'T{probe}', 'balancing': 'B'}},
            {'name': 'racks', 'topics': [{'topic': 'rack/{pack}', 'time': 'ts', 'current': 'i', 'voltages': 'cells.*.v'}]}
            """);
        var (sink, random, taken) = (new RecordingSink(), new Random(1), 0);
        var time = new FakeTimeProvider(DateTimeOffset.FromUnixTimeSeconds((long)Samples.StartS));
        using var pipeline = new IngestPipeline(options, sink, (_, _) => true, time, NullLogger.Instance);
        var sender = new Sender(AccessGrant.Everything, patient: false);
        for (var round = 0; round < Rounds; round++)
        {
            var (topic, payload) = messages[round % messages.Length];
            var message = new InboundMessage(round % 10 == 9 ? Encoding.UTF8.GetString(Mutate(Encoding.UTF8.GetBytes(topic), random)) : topic, Mutate(payload, random), Stored: false);
            var before = GC.GetAllocatedBytesForCurrentThread();
            var outcome = pipeline.HandleAsync(sender, message);
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, MaxAllocatedBytes);
            taken += await outcome.WaitAsync(Eventually.Deadline) is null ? 1 : 0;
            time.Advance(TimeSpan.FromSeconds(0.2));
        }

        Assert.DoesNotContain(sink.Rejections, rejection => rejection.Code == "unreadable");
        Assert.InRange(taken, Rounds / 100, Rounds - (Rounds / 100));
        Assert.All(sink.Packs.SelectMany(sink.Frames), frame =>
        {
            Assert.True(double.IsFinite(frame.TimeS) && double.IsFinite(frame.CurrentA));
            Assert.DoesNotContain(frame.Voltages.Concat(frame.Temperatures), float.IsInfinity);
            Assert.InRange(frame.Voltages.Length, Math.Max(1, frame.Temperatures.Length), IngestLimits.Default.MaxCellsPerPack);
            Assert.Equal(frame.Voltages.Length, frame.Balancing?.Length ?? frame.Voltages.Length);
        });
    }

    private static byte[] Mutate(byte[] original, Random random)
    {
        var bytes = original;
        for (var edits = random.Next(1, 4); edits > 0 && bytes.Length > 0; edits--)
        {
            var at = random.Next(bytes.Length);
            var end = Math.Min(bytes.Length, at + random.Next(1, 8));
            bytes = random.Next(7) switch
            {
                0 => [.. bytes[..at], (byte)random.Next(256), .. bytes[(at + 1)..]],
                1 => [.. bytes[..at], (byte)(bytes[at] ^ (1 << random.Next(8))), .. bytes[(at + 1)..]],
                2 => [.. bytes[..at], .. bytes[end..]],
                3 => [.. bytes[..end], .. bytes[at..]],
                4 => [.. bytes[..at], .. Encoding.UTF8.GetBytes(Fragments[random.Next(Fragments.Length)]), .. bytes[at..]],
                5 => [.. bytes[..at], 0xFF, 0xFF, 0xFF, 0xFF, 0x07, .. bytes[(at + 1)..]],
                _ => bytes[..at],
            };
        }

        return bytes;
    }
}
