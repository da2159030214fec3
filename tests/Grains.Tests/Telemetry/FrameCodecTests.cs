using CsCheck;
using FleetTwin.Battery.Twins;
using FleetTwin.Contracts.Grains;
using FleetTwin.Contracts.Telemetry;

namespace FleetTwin.Grains.Tests.Telemetry;

public sealed class FrameCodecTests
{
    [Fact]
    public void Any_frames_come_back_exactly()
    {
        var reading = Gen.Frequency((20, Gen.Int[-40_000, 70_000].Select(milli => (float)(milli / 1000.0))), (3, Gen.Const(float.NaN)), (1, Gen.Float));
        var frames = Gen.Select(Gen.Double[-1e9, 4e9], Gen.Double[-1e4, 1e4], reading.Array[1, 12], reading.Array[0, 3], Gen.Bool.Array[1, 12].Null(), (t, a, v, c, b) => new Frame(t, a, v, c, b)).Array[1, 5];
        var random = PCG.Parse("0N0XIzNsQ0O2");
        for (var run = 0; run < 2_000; run++)
        {
            var sent = frames.Generate(random, null, out _);
            var bytes = FrameCodec.Encode(sent);

            Assert.Equal(sent.Select(Flatten), FrameCodec.Decode(bytes).Select(Flatten));
            Assert.Equal((sent.Min(frame => frame.TimeS), sent.Max(frame => frame.TimeS)), FrameCodec.TimeRange(bytes));
        }
    }

    [Fact]
    public void Millivolt_readings_take_about_a_byte_each()
    {
        var voltages = Enumerable.Range(0, 100).Select(cell => (float)((3_700 + (cell * 7 % 30)) / 1000.0)).ToArray();

        Assert.InRange(FrameCodec.Encode([new Frame(0, 0, voltages, [])]).Length, 100, 130);
    }

    /// <summary>A store finds its packs by this hash. The values are FNV-1a's published ones for these texts, folded.</summary>
    [Theory]
    [InlineData("a", 0xE40C292C)]
    [InlineData("foobar", 0xBF9CF968)]
    public void The_shard_of_a_pack_never_changes(string key, uint fnv) => Assert.Equal((int)((fnv ^ (fnv >> 16)) % 4_096), ShardMap.ShardOf(key, 4_096));

    private static double[] Flatten(Frame frame) =>
        [frame.TimeS, frame.CurrentA, frame.Voltages.Length, .. frame.Voltages, frame.Temperatures.Length, .. frame.Temperatures, .. frame.Balancing?.Select(flag => flag ? 1.0 : 0) ?? []];
}
