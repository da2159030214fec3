using FleetTwin.Ingest.Tests.Helpers;
using static FleetTwin.Ingest.Tests.Helpers.SparkplugBytes;

namespace FleetTwin.Ingest.Tests.Sparkplug;

public sealed class SparkplugTests
{
    private const string PerCell = "{'preset': 'sparkplug', 'currentScale': 0.1, 'metrics': {'current': 'Pack/Current', 'voltages': 'Cells/{cell}/Voltage'}}";
    private const string Data = "spBv1.0/plant/DDATA/edge1/rack2";
    private const string Pack = "plant/edge1-rack2";
    private const double EarlierS = Samples.StartS - 100;

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Aliases_are_learnt_from_the_birth_and_frames_keep_the_samples_times(bool mosquitto)
    {
        await using var site = await StartAsync(PerCell, mosquitto);
        await BirthAsync(site, EarlierS);
        for (var sequence = 2; sequence < 300; sequence++)
        {
            await site.SendAsync(Data, Payload(EarlierS + (sequence / 4.0), sequence % 256, Update(1, Int(-125)), Update(2, Float(3.25f))));
        }

        await site.PassAsync(1);

        var frames = await site.Sink.WaitForFramesAsync(Pack, 299);
        Assert.Equal((EarlierS, EarlierS + 74.75), (frames[0].TimeS, frames[^1].TimeS));
        Assert.All(frames, frame => Assert.Equal(-12.5, frame.CurrentA));
        Assert.Equal([3.25f, 3.31f], frames[^1].Voltages);
        await site.PassAsync(1);
        Assert.Empty(site.Device.Received);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task After_a_gap_nothing_is_held_and_a_rebirth_is_asked_for(bool mosquitto)
    {
        await using var site = await StartAsync(PerCell, mosquitto);
        await BirthAsync(site, EarlierS);
        await site.SendAsync(Data, Payload(EarlierS + 5, 3, Update(2, Float(3.1f))));
        await site.PassAsync(1);

        var (topic, payload) = Assert.Single(await site.Device.WaitForMessagesAsync(1));
        Assert.Equal("spBv1.0/plant/NCMD/edge1", topic);
        Assert.Equal(Bytes(2, [.. Bytes(1, [.. "Node Control/Rebirth"u8]), .. Number(4, 11), .. Number(14, 1)]), payload[7..]);

        await BirthAsync(site, EarlierS + 10);
        await site.PassAsync(1);
        Assert.Equal([EarlierS, EarlierS + 10], (await site.Sink.WaitForFramesAsync(Pack, 2)).Select(frame => frame.TimeS));
    }

    [Fact]
    public async Task Data_without_a_birth_is_listed_when_the_node_does_not_answer()
    {
        await using var site = await StartAsync(PerCell, mosquitto: true);
        await site.SendAsync(Data, Payload(EarlierS, 7, Update(2, Float(3.1f))));
        await site.PassAsync(11);
        await site.Device.WaitForMessagesAsync(1);
        Assert.Empty(site.Sink.Rejections);

        await site.SendAsync(Data, Payload(EarlierS + 11, 8, Update(2, Float(3.1f))));
        Assert.Equal("no-birth", (await site.Sink.WaitForRejectionAsync()).Code);
    }

    [Fact]
    public async Task A_death_ends_what_the_device_said()
    {
        await using var site = await StartAsync(PerCell, mosquitto: false);
        await BirthAsync(site, EarlierS);
        await site.SendAsync("spBv1.0/plant/NDEATH/edge1", Number(1, 0));
        await site.SendAsync(Data, Payload(EarlierS + 5, 2, Declare("Cells/1/Voltage", 2, 9, Float(3.1f))));
        await site.PassAsync(1);

        Assert.Equal(EarlierS, Assert.Single(site.Sink.Frames(Pack)).TimeS);
    }

    [Fact]
    public async Task A_nodes_own_arrays_make_a_frame()
    {
        await using var site = await StartAsync("{'preset': 'sparkplug', 'metrics': {'current': 'I', 'voltages': 'V', 'temperatures': 'T', 'balancing': 'B'}}", mosquitto: true);
        await site.SendAsync("spBv1.0/plant/NBIRTH/edge1", Payload(
            EarlierS, 0, Declare("I", 1, 10, Double(-3)), Declare("V", 2, 30, Floats(3.3f, 3.4f)), Declare("T", 3, 9, Number(7, 1)), Declare("B", 4, 32, Bytes(16, [2, 0, 0, 0, 0x40]))));

        var frame = Assert.Single(await site.Sink.WaitForFramesAsync("plant/edge1", 1));
        Assert.Equal(-3, frame.CurrentA);
        Assert.Equal([3.3f, 3.4f], frame.Voltages);
        Assert.Equal([false, true], frame.Balancing ?? []);
        Assert.Empty(frame.Temperatures);
    }

    private static Task<Site> StartAsync(string mapping, bool mosquitto) => Site.StartAsync(mapping, mosquitto, device => device.SubscribeAsync("spBv1.0/plant/NCMD/edge1"));

    private static async Task BirthAsync(Site site, double timeS)
    {
        await site.SendAsync("spBv1.0/plant/NBIRTH/edge1", Payload(timeS, 0, Declare("bdSeq", 9, 4, Number(11, 0))));
        await site.SendAsync("spBv1.0/plant/DBIRTH/edge1/rack2", Payload(
            timeS, 1, Declare("Pack/Current", 1, 3, Int(-125)), Declare("Cells/1/Voltage", 2, 9, Float(3.3f)), Declare("Cells/2/Voltage", 3, 10, Double(3.31)), Declare("Serial", 4, 12, Bytes(15, [65]))));
    }
}
