using FleetTwin.Server.Tests.Helpers;

namespace FleetTwin.Server.Tests.Durability;

public sealed class StoreSafetyTests
{
    private static readonly string Pack = Payloads.PathOf("vans", "one");

    [Fact]
    public async Task A_running_server_keeps_its_folder_and_can_be_backed_up()
    {
        using var folder = new TempFolder();
        using var server = await ServerProcess.StartAsync(["--model", Payloads.Model]);
        var frames = Payloads.Pack(cells: 3).Take(200);
        await server.PostAsync($"{Pack}/telemetry", Payloads.Json(frames));

        var second = await ServeAsync(server.Data);
        var backup = await FleetTwinProgram.RunAsync("backup", folder.PathOf("backup.db"), "--data", server.Data);
        using var restored = new ServerProcess([]);
        var restore = await FleetTwinProgram.RunAsync("restore", folder.PathOf("backup.db"), "--data", restored.Data);
        var again = await FleetTwinProgram.RunAsync("restore", folder.PathOf("backup.db"), "--data", restored.Data);
        await restored.StartAsync();

        AssertRefused(second, "in use by another FleetTwin process");
        Assert.Equal((0, 0), (backup.ExitCode, restore.ExitCode));
        AssertRefused(again, "not empty");
        Payloads.AssertApplied(frames, await restored.GetAsync(Pack));

        server.Process.Signal("TERM");
        Assert.Equal(new ProcessResult(0, server.Process.Output, ""), await server.Process.WaitAsync());
    }

    [Theory]
    [InlineData("""{ "twins": { "shard": 3 } }""", "\"twins.shard\" is not a known key")]
    [InlineData("""{ "twins": { "shards": "many" } }""", "\"twins.shards\"")]
    [InlineData("""{ "webhooks": [{ "url": "file:///x" }] }""", "webhooks[0].url")]
    [InlineData("""{ "model": "${FLEETTWIN_TEST_UNSET}" }""", "\"model\" needs the environment variable FLEETTWIN_TEST_UNSET")]
    [InlineData("""{ "http": "0.0.0.0:0" }""", "access.keysFile")]
    [InlineData("{\n \"http\" 1 }", "line 2")]
    public async Task A_wrong_configuration_is_refused_by_its_key_before_anything_is_made(string config, string cause)
    {
        using var folder = new TempFolder();

        AssertRefused(await FleetTwinProgram.RunAsync("serve", "--data", folder.PathOf("data"), "--config", folder.Write("config.json", config)), cause);
        Assert.False(Directory.Exists(folder.PathOf("data")));
    }

    [Fact]
    public async Task A_configuration_in_a_code_page_is_refused_and_not_read_as_other_text()
    {
        using var folder = new TempFolder();
        await File.WriteAllTextAsync(folder.PathOf("config.json"), """{ "data": "données" }""", System.Text.Encoding.Latin1);

        AssertRefused(await FleetTwinProgram.RunAsync("backup", folder.PathOf("backup"), "--config", folder.PathOf("config.json")), "not in UTF-8");
    }

    private static Task<ProcessResult> ServeAsync(string data) => FleetTwinProgram.RunAsync("serve", "--data", data, "--http", "127.0.0.1:0", "--mqtt", "127.0.0.1:0");

    private static void AssertRefused(ProcessResult result, string cause)
    {
        Assert.Equal(1, result.ExitCode);
        Assert.Contains(cause, Assert.Single(result.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
    }
}
