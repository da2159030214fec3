using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using FleetTwin.Server.Tests.Helpers;

namespace FleetTwin.Cluster.Tests;

/// <summary>One round by default. FLEETTWIN_FAULT_ROUNDS asks for more.</summary>
public sealed class FaultTests(ITestOutputHelper output)
{
    private static readonly int Rounds = int.Parse(Environment.GetEnvironmentVariable("FLEETTWIN_FAULT_ROUNDS") ?? "1", CultureInfo.InvariantCulture);

    [Fact]
    public async Task Every_acknowledged_frame_is_applied_once_whatever_fails()
    {
        using var cluster = await LocalCluster.CreateAsync();
        await cluster.AddSiloAsync();
        await cluster.StartGatewayAsync();
        using var load = new FleetLoad(cluster.Broker.Port);
        await cluster.AddSiloAsync();
        await cluster.AddSiloAsync();
        try
        {
            var random = new Random(7);
            for (var round = 0; round < Rounds; round++)
            {
                await DisturbAsync(cluster, load, round, random);
            }

            await load.StopAsync();

            // A silo that was voted dead while storage was away learns of it, and ends itself, only some seconds later.
            await Task.Delay(TimeSpan.FromSeconds(10));
            await WholeAsync(cluster, load);
            await AssertUndisturbedAsync(cluster, load);
        }
        catch
        {
            output.WriteLine(cluster.Logs);
            throw;
        }

        // A silo that leaves in good order hands its packs to the others.
        cluster.Silos[2].Process.Signal("TERM");
        Assert.Equal(0, (await cluster.Silos[2].Process.WaitAsync()).ExitCode);
        foreach (var (pack, frames) in load.Sent)
        {
            Payloads.AssertApplied(frames, await cluster.Silos[0].GetAsync(Payloads.PathOf(FleetLoad.Fleet, pack)));
        }

        Assert.DoesNotContain("AccountKey", cluster.Logs);
    }

    private static async Task<JsonElement?> TryGetAsync(ServerProcess silo, string path)
    {
        try
        {
            using var response = await silo.Http.GetAsync(path);
            return response.IsSuccessStatusCode ? JsonElement.Parse(await response.Content.ReadAsStringAsync()) : null;
        }
        catch (HttpRequestException)
        {
            return null;
        }
    }

    /// <summary>Waits until a silo answers for the whole fleet and for every pack.</summary>
    private static Task ServedAsync(ServerProcess silo, FleetLoad load, Func<Task>? meanwhile = null) => Eventually.HoldsAsync("queries to be served", async () =>
    {
        await (meanwhile?.Invoke() ?? Task.CompletedTask);
        var paths = load.Sent.Keys.Select(pack => Payloads.PathOf(FleetLoad.Fleet, pack)).Append("/api/v1/summary");
        return Array.TrueForAll(await Task.WhenAll(paths.Select(path => TryGetAsync(silo, path))), answer => answer is not null);
    });

    private static Task WholeAsync(LocalCluster cluster, FleetLoad load) => cluster.Silos.Aggregate(Task.CompletedTask, async (before, silo) =>
    {
        await before;
        await ServedAsync(silo, load, cluster.ReviveAsync);
    });

    private static async Task AssertUndisturbedAsync(LocalCluster cluster, FleetLoad load)
    {
        foreach (var (pack, frames) in load.Sent)
        {
            var path = Payloads.PathOf(FleetLoad.Fleet, pack);
            await Eventually.HoldsAsync($"{pack} to have {frames.Count} frames", async () => (await TryGetAsync(cluster.Silos[0], path))?.Number("frames") >= frames.Count);
            Payloads.AssertApplied(frames, await cluster.Silos[1].GetAsync(path));
            var history = await cluster.Silos[2].ListAsync($"{path}/cells/1/history?limit=100000");
            Assert.Equal(frames.Select(frame => frame.Voltages[0]), history.Select(point => (float)point.Number("voltage")));
        }

        Assert.Empty(await cluster.Silos[0].ListAsync("/api/v1/rejections"));
    }

    private async Task DisturbAsync(LocalCluster cluster, FleetLoad load, int round, Random random)
    {
        var (killed, frozen, witness) = (cluster.Silos[round % 3], cluster.Silos[(round + 1) % 3], cluster.Silos[(round + 2) % 3]);
        await WholeAsync(cluster, load);
        await Eventually.HoldsAsync("the silo to be given work", async () => (await killed.Http.GetStringAsync("/metrics")).Contains("fleettwin_store_writes_total", StringComparison.Ordinal));
        killed.Process.Kill();
        var clock = Stopwatch.StartNew();
        await ServedAsync(witness, load);
        output.WriteLine($"Round {round + 1}: queries were served again {clock.Elapsed.TotalSeconds:0.0} s after a silo was killed.");
        await WholeAsync(cluster, load);

        // In even rounds for so long that the others take over its grains, and it wakes as a second owner.
        frozen.Process.Signal("STOP");
        await (round % 2 == 0 ? ServedAsync(witness, load) : Task.Delay(random.Next(1_000, 8_000)));
        frozen.Process.Signal("CONT");
        await WholeAsync(cluster, load);

        await cluster.StartGatewayAsync();
        await Task.Delay(random.Next(2_000));
        await cluster.Broker.RestartAsync();
        await Task.Delay(random.Next(2_000));

        // Frozen, the store also carries out late the writes that their senders have given up on.
        cluster.Storage.Process.Signal("STOP");
        await Task.Delay(TimeSpan.FromSeconds(30));
        cluster.Storage.Process.Signal("CONT");
        await WholeAsync(cluster, load);
    }
}
