using FleetTwin.Battery.Twins;
using FleetTwin.Lab.Logs;
using FleetTwin.Server.Tests.Helpers;

namespace FleetTwin.Server.Tests.Telemetry;

/// <summary>A drive cycle that no model was trained on, over MQTT to a real server.</summary>
public sealed class MeasuredCellTests
{
    private const string Model = "samsung-30t";

    [Fact]
    public async Task A_measured_cell_is_tracked_watched_and_kept_through_a_kill()
    {
        var frames = Read("25C_la92.csv");
        using var server = await ServerProcess.StartAsync(["--model", Model]);
        using var publisher = new StockPublisher(server.MqttPort);
        var packs = new Dictionary<string, Frame[]> { ["whole"] = frames, ["half"] = frames[(frames.Length / 2)..], ["twelve"] = WithFaultInCell(7, frames) };
        async Task PublishAllAsync()
        {
            foreach (var (pack, message) in packs.SelectMany(pack => pack.Value.Chunk(50).Select(message => (pack.Key, message))))
            {
                Assert.True((await publisher.PublishAsync(StockPublisher.TopicOf("lab", pack), Payloads.Json(message))).IsSuccess);
            }
        }

        async Task<string[]> ReadAllAsync() =>
            await Task.WhenAll(packs.Keys.Select(pack => Payloads.PathOf("lab", pack)).Append("/api/v1/alerts").Select(async path => (await server.GetAsync(path)).GetRawText()));

        await PublishAllAsync();

        // The log starts full, and the slow discharge measures what full holds.
        var counted = 1 - (ChargeAh(frames) / ChargeAh(Read("25C_ocv_c20.csv")));
        foreach (var pack in new[] { "whole", "half" })
        {
            Assert.Equal(counted, (await server.GetAsync($"{Payloads.PathOf("lab", pack)}/cells/1")).Number("soc"), 0.02);
        }

        var alert = Assert.Single(await server.ListAsync("/api/v1/alerts"));
        Assert.Equal(("twelve", 7, "resistance"), (alert.Text("pack"), alert.Number("cell"), alert.Text("kind")));

        var before = await ReadAllAsync();
        await server.StartAsync();
        Assert.Equal(before, await ReadAllAsync());
        Assert.Equal(frames.Length, (await server.GetAsync(Payloads.PathOf("lab", "whole"))).Number("frames"));

        await PublishAllAsync();
        Assert.Equal(before, await ReadAllAsync());
        Assert.Equal(packs.Values.Sum(pack => pack.Length), (await server.GetAsync("/api/v1/summary")).Number("lateFrames"));
    }

    private static Frame[] Read(string name)
    {
        using var log = LogReader.Open(MeasuredData.PathOf($"cells/{Model}/{name}"));
        return [.. log.ReadRows().Select(row => row.Frame with { TimeS = Payloads.StartS + row.Frame.TimeS }).DistinctBy(frame => frame.TimeS)];
    }

    private static double ChargeAh(Frame[] frames) => frames.Zip(frames.Skip(1), (before, frame) => frame.CurrentA * (frame.TimeS - before.TimeS)).Sum() / 3600;

    /// <summary>Twelve cells with a millivolt of noise, of which one has 10 mΩ more from halfway.</summary>
    private static Frame[] WithFaultInCell(int faulty, Frame[] frames)
    {
        var random = new Random(1);
        return [.. frames.Select((frame, i) => frame with
        {
            Voltages = [.. Enumerable.Range(1, 12).Select(cell =>
                (float)Math.Round(frame.Voltages[0] + (0.002 * (random.NextDouble() - 0.5)) + (cell == faulty && i >= frames.Length / 2 ? 0.010 * frame.CurrentA : 0), 4))],
        })];
    }
}
