namespace FleetTwin.Server.Tests.Mqtt;

public sealed class ReplayCommandTests(ReplayCommandTests.Setup setup) : IClassFixture<ReplayCommandTests.Setup>
{
    [Fact]
    public async Task A_log_without_a_clock_gets_the_same_past_times_from_wherever_it_begins()
    {
        var part = await ReplayAsync("twice", "--from", "100", "--to", "599");
        var whole = await ReplayAsync("twice", "--speed", "max");

        Assert.Equal("lab/twice: 500 frames acknowledged, from 2020-01-01T00:01:40Z to 2020-01-01T00:09:59Z.\n", part.Output);
        Assert.Equal("lab/twice: 1000 frames acknowledged, from 2020-01-01T00:00:00Z to 2020-01-01T00:16:39Z.\n", whole.Output);
        Assert.Equal(900, (await setup.Server.GetAsync("/api/v1/fleets/lab/packs/twice")).GetProperty("frames").GetInt32());
    }

    [Fact]
    public async Task A_live_replay_keeps_pace_with_the_clock()
    {
        var before = DateTime.UtcNow;
        await ReplayAsync("live", "--start", "now", "--from", "997");

        var pack = await setup.Server.GetAsync("/api/v1/fleets/lab/packs/live");
        Assert.Equal(3, pack.GetProperty("frames").GetInt32());
        Assert.InRange(pack.GetProperty("time").GetDateTime(), before.AddSeconds(2), DateTime.UtcNow.AddSeconds(0.05));
    }

    [Theory]
    [InlineData("--start", "2999-01-01", "in the future")]
    [InlineData("--from", "5000", "no row to publish")]
    public async Task An_option_that_does_not_fit_the_log_is_bad_input(string option, string value, string words)
    {
        var result = await ReplayAsync("none", option, value);

        Assert.Equal(1, result.ExitCode);
        Assert.Contains(words, result.Error);
    }

    private async Task<ProcessResult> ReplayAsync(string pack, params string[] options)
    {
        using var folder = new TempFolder();
        var rows = Enumerable.Range(0, 1_000).Select(second => $"{second},-1.5,{4 - (second / 10_000m)}\n");
        var log = folder.Write("cell.csv", "Test Time / s,Current / A,Voltage / V\n" + string.Concat(rows));
        return await FleetTwinProgram.RunAsync(["replay", log, "--broker", setup.Server.Mqtt, "--fleet", "lab", "--pack", pack, .. options]);
    }

    public sealed class Setup : IAsyncLifetime
    {
        public ServerProcess Server { get; } = new(["--model", "samsung-30t"]);

        public async ValueTask InitializeAsync() => await Server.StartAsync();

        public ValueTask DisposeAsync()
        {
            Server.Dispose();
            return ValueTask.CompletedTask;
        }
    }
}
