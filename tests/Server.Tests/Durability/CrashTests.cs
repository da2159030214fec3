using FleetTwin.Battery.Twins;
using FleetTwin.Server.Tests.Helpers;

namespace FleetTwin.Server.Tests.Durability;

public sealed class CrashTests
{
    private const string QuickCheckpoints = """{ "twins": { "checkpointIntervalS": 1 } }""";

    [Fact]
    public async Task Twenty_kills_at_random_moments_lose_nothing_acknowledged()
    {
        using var server = new ServerProcess(["--model", Payloads.Model], QuickCheckpoints);
        var senders = Enumerable.Range(1, 3).Select(seed => new Sender(seed)).ToList();
        var random = new Random(20);
        for (var kill = 0; kill < 20; kill++)
        {
            await server.StartAsync();
            await Task.WhenAll(senders.Select(sender => sender.AssertNothingLostAsync(server)));
            var sending = Task.WhenAll(senders.Select(sender => sender.SendAsync(server, messages: 400)));
            await Task.Delay(random.Next(100, 1_500));
            server.Process.Kill();
            await sending;
        }

        await server.StartAsync();
        foreach (var sender in senders)
        {
            await sender.SendAsync(server, messages: 1);
            await sender.AssertWholeAsync(server);
        }
    }

    [Fact]
    public async Task A_store_that_runs_out_of_space_acknowledges_nothing_more_and_carries_on_when_there_is_room()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The limit on a running process's files is set with prlimit.");
        using var server = new ServerProcess(["--model", Payloads.Model], QuickCheckpoints) { Launcher = ["sh", "-c", "trap '' XFSZ; exec \"$@\"", "sh"] };
        await server.StartAsync();
        async Task LimitFilesAsync(string bytes)
        {
            using var prlimit = new ChildProcess("prlimit", [$"--pid={server.Process.Id}", $"--fsize={bytes}:"]);
            Assert.Equal(0, (await prlimit.WaitAsync()).ExitCode);
        }

        var sender = new Sender(1);
        await sender.SendAsync(server, messages: 20);
        await LimitFilesAsync($"{new FileInfo(Path.Combine(server.Data, "fleettwin.db-wal")).Length + 100_000}");
        Assert.False(await sender.SendAsync(server, messages: 2_000));
        await sender.AssertNothingLostAsync(server);

        await LimitFilesAsync("unlimited");
        await Eventually.HoldsAsync("the server to write again", () => sender.SendAsync(server, messages: 20));
        await server.StartAsync();
        await sender.AssertWholeAsync(server);
    }

    /// <summary>One pack's BMS: it sends a message again until it is acknowledged.</summary>
    private sealed class Sender(int seed)
    {
        private const int FramesPerMessage = 2;

        private readonly Lab.Simulation.SimulatedPack _pack = Payloads.Pack(cells: 4, seed);
        private readonly List<Frame> _acknowledged = [];
        private Frame[]? _pending;

        private string Path => Payloads.PathOf("crash", $"p{seed}");

        /// <summary>Returns false at the first message that is not acknowledged.</summary>
        public async Task<bool> SendAsync(ServerProcess server, int messages)
        {
            using var publisher = new StockPublisher(server.MqttPort);
            for (var i = 0; i < messages; i++)
            {
                _pending ??= _pack.Take(FramesPerMessage);
                if (!await publisher.TryPublishAsync(StockPublisher.TopicOf("crash", $"p{seed}"), Payloads.Json(_pending)))
                {
                    return false;
                }

                _acknowledged.AddRange(_pending);
                _pending = null;
                await Task.Delay(5);
            }

            return true;
        }

        public async Task AssertNothingLostAsync(ServerProcess server)
        {
            if (_acknowledged.Count > 0)
            {
                Assert.InRange((await server.GetAsync(Path)).Number("frames"), _acknowledged.Count, _acknowledged.Count + FramesPerMessage);
            }
        }

        public async Task AssertWholeAsync(ServerProcess server)
        {
            Payloads.AssertApplied(_acknowledged, await server.GetAsync(Path));
            var history = await server.ListAsync($"{Path}/cells/4/history?limit=100000");
            Assert.Equal(_acknowledged.Select(frame => frame.Voltages[3]), history.Select(point => (float)point.Number("voltage")));
        }
    }
}
