namespace FleetTwin.Dashboard.Tests.Demo;

[Collection<SharedDemo>]
public sealed class DemoTests(DemoProcess demo)
{
    private static readonly string[] Faults = ["rack-2 30 capacity", "van-2 41 leak", "van-4 17 resistance"];

    [Fact]
    public async Task Over_500_cells_arrive_by_MQTT_and_the_twins_find_each_fault_and_no_other()
    {
        Assert.Contains($"http://{demo.Url.Authority}", demo.Process.Output);
        Assert.InRange((await demo.GetAsync("summary")).GetProperty("cells").GetInt32(), 500, 1000);
        Assert.All(await demo.ListAsync("sources"), source => Assert.Equal("mqtt", source.GetProperty("source").GetString()));
        Assert.Equal(Faults, await AlertsAsync());
    }

    [Fact]
    public async Task Started_again_on_its_store_it_goes_on_where_it_stopped()
    {
        var before = await demo.GetAsync("summary");
        await demo.InitializeAsync();

        await Eventually.HoldsAsync("new samples", async () => (await demo.GetAsync("summary")).GetProperty("samples").GetInt64() > before.GetProperty("samples").GetInt64());
        Assert.Equal(0, (await demo.GetAsync("summary")).GetProperty("lateFrames").GetInt64());
        Assert.Empty(await demo.ListAsync("rejections"));
        Assert.Equal(Faults, await AlertsAsync());
    }

    [Fact]
    public async Task Without_a_data_folder_it_leaves_nothing_behind()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The test stops the demo with a signal.");
        using var folder = new TempFolder();
        using var process = new ChildProcess(
            "dotnet", [FleetTwinProgram.Dll, "demo", "--http", "127.0.0.1:0", "--mqtt", "127.0.0.1:0"], new Dictionary<string, string> { ["TMPDIR"] = folder.Root }, folder.Root);
        await Eventually.HoldsAsync("the demo to start", () => process.HasExited || process.Error.Contains("Simulating", StringComparison.Ordinal));
        Assert.Single(Directory.GetDirectories(folder.Root));

        process.Signal("TERM");
        var result = await process.WaitAsync();

        Assert.True(result.ExitCode == 0, result.Error);
        Assert.Empty(Directory.GetDirectories(folder.Root));
    }

    private async Task<string[]> AlertsAsync() =>
        [.. (await demo.ListAsync("alerts")).Select(alert => $"{alert.GetProperty("pack")} {alert.GetProperty("cell")} {alert.GetProperty("kind")}").Order(StringComparer.Ordinal)];
}
