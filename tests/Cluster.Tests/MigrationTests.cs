using FleetTwin.Server.Tests.Helpers;

namespace FleetTwin.Cluster.Tests;

public sealed class MigrationTests
{
    [Fact]
    public async Task A_machine_moves_to_a_cluster_and_back_and_a_stranger_stays_out()
    {
        using var folder = new TempFolder();
        using var cluster = await LocalCluster.CreateAsync();
        var path = Payloads.PathOf("vans", "one");
        var frames = Payloads.Pack(cells: 3).Take(300);
        using (var machine = await ServerProcess.StartAsync(["--model", Payloads.Model], """{ "twins": { "checkpointIntervalS": 1 } }"""))
        {
            await machine.PostAsync($"{path}/telemetry", Payloads.Json(frames[..200]));
            await RunAsync("backup", folder.PathOf("machine.db"), "--data", machine.Data);
        }

        await RunAsync("restore", folder.PathOf("machine.db"), "--config", cluster.ConfigFile());
        await cluster.AddSiloAsync();
        await cluster.Silos[0].PostAsync($"{path}/telemetry", Payloads.Json(frames[200..]));
        Payloads.AssertApplied(frames, await cluster.Silos[0].GetAsync(path));

        using var other = new TestAuthority();
        using var stranger = FleetTwinProgram.Start("ingest", "--config", cluster.ConfigFile(signedBy: other));
        await Eventually.HoldsAsync("the stranger to be turned away twice", () => stranger.Error.Split("Waiting for the cluster").Length > 2);
        Assert.DoesNotContain("Connected to", stranger.Error, StringComparison.OrdinalIgnoreCase);

        using var back = new ServerProcess([]);
        await RunAsync("backup", folder.PathOf("cluster.db"), "--config", cluster.ConfigFile());
        await RunAsync("restore", folder.PathOf("cluster.db"), "--data", back.Data);
        await back.StartAsync();
        Payloads.AssertApplied(frames, await back.GetAsync(path));
        Assert.Equal(frames.Length, (await back.ListAsync($"{path}/cells/1/history")).Length);
    }

    private static async Task RunAsync(params string[] arguments)
    {
        var result = await FleetTwinProgram.RunAsync(arguments);
        Assert.True(result.ExitCode == 0, result.Error);
    }
}
