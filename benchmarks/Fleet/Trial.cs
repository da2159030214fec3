using System.Diagnostics;
using System.Globalization;
using System.Text;
using FleetTwin.Support;

namespace FleetTwin.Benchmarks.Fleet;

/// <summary>What a server had done at one moment.</summary>
internal sealed record Reading(double TimeS, double Samples, double Cells, double LagS, double CpuS, long ResidentBytes, double StoreWrites, double PausedS, double AllocatedBytes)
{
    public double SamplesPerSecondSince(Reading before) => (Samples - before.Samples) / (TimeS - before.TimeS);

    public string CostSince(Reading before) =>
        $"{(CpuS - before.CpuS) * 1e6 / (Samples - before.Samples):0.00} µs of server CPU and {(AllocatedBytes - before.AllocatedBytes) / (Samples - before.Samples):0} bytes allocated a sample, " +
        $"paused by the collector {(PausedS - before.PausedS) / (TimeS - before.TimeS):0.0%} of the time";

    public override string ToString() => $"{TimeS,5:0} s: lag {LagS:0.0} s, {ResidentBytes / 1e6:0} MB resident";
}

/// <summary>A real server process under a load, with its defaults: the full twin, checkpoints and history.</summary>
internal sealed class Trial(ServerProcess server, Load load) : IAsyncDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly Stopwatch _clock = new();
    private Task _publishing = Task.CompletedTask;

    public ServerProcess Server => server;

    public Load Load => load;

    /// <param name="clusterConfig">The configuration of a silo, in place of a single machine's defaults.</param>
    public static async Task<Trial> StartAsync(Load load, string? clusterConfig = null)
    {
        var server = new ServerProcess(["--model", "simulated-ev"], clusterConfig) { HasDataFolder = clusterConfig is null };
        var trial = new Trial(server, load);
        await server.StartAsync();
        trial._publishing = await load.StartAsync(server.MqttPort, trial._stop.Token);
        trial._clock.Start();
        return trial;
    }

    /// <summary>Waits until every cell has its grain, and then a while longer for the JIT and the collector to settle.</summary>
    public async Task<Reading> WarmUpAsync(double settleS)
    {
        await Eventually.HoldsAsync("every cell", async () => (await AfterAsync(1)).Cells == load.Cells);
        var reading = await AfterAsync(settleS);
        load.Acknowledgements.Clear();
        return reading;
    }

    public async Task<Reading> AfterAsync(double seconds)
    {
        await Task.Delay(TimeSpan.FromSeconds(seconds));
        if (_publishing.IsCompleted && !_stop.IsCancellationRequested)
        {
            await _publishing;
            throw new InvalidOperationException("The load ran out of frames.");
        }

        var metrics = (await server.Http.GetStringAsync("/metrics")).Split('\n');
        double Metric(string name) => double.Parse(metrics.FirstOrDefault(line => line.StartsWith(name, StringComparison.Ordinal))?.Split(' ')[1] ?? "0", CultureInfo.InvariantCulture);
        var summary = await server.GetAsync("/api/v1/summary");
        using var process = Process.GetProcessById(server.Process.Id);
        double Number(string name) => summary.GetProperty(name).GetDouble();
        return new Reading(
            _clock.Elapsed.TotalSeconds, Number("samples"), Number("cells"), Number("lagS"), process.TotalProcessorTime.TotalSeconds, process.WorkingSet64,
            Metric("fleettwin_store_writes_total"), Metric("dotnet_gc_pause_time_seconds_total"), Metric("dotnet_gc_heap_total_allocated_bytes_total"));
    }

    /// <summary>Takes readings at even intervals, and meanwhile asks each kind of query several times a second.</summary>
    public async Task<(List<Reading> Readings, string Queries)> WatchAsync(double seconds, int readings)
    {
        var random = new Random(1);
        string Cell() => $"/api/v1/fleets/{Load.Fleet}/packs/p{random.Next(load.Packs)}/cells/{random.Next(Load.CellsPerPack) + 1}";
        (string Name, Func<string> Path, Latencies Times)[] queries =
        [
            ("cell", Cell, new()),
            ("power limits", () => $"{Cell()}/power-limits?horizon=10", new()),
            ("summary", () => "/api/v1/summary", new()),
            ("worst cells", () => "/api/v1/cells?sort=drift&limit=20", new()),
        ];
        var taken = new List<Reading>();
        var watching = Task.Run(async () =>
        {
            for (var i = 0; i < readings; i++)
            {
                taken.Add(await AfterAsync(seconds / readings));
            }
        });
        for (var i = 0; !watching.IsCompleted; i++)
        {
            var (_, path, times) = queries[i % queries.Length];
            var asked = Stopwatch.GetTimestamp();
            await server.GetAsync(path());
            times.AddSince(asked);
            await Task.Delay(50);
        }

        await watching;
        return (taken, queries.Aggregate(new StringBuilder(), (text, query) => text.Append(CultureInfo.InvariantCulture, $"\n  {query.Name} query: {query.Times}")).ToString());
    }

    public async Task StopLoadAsync()
    {
        await _stop.CancelAsync();
        await _publishing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public async ValueTask DisposeAsync()
    {
        await StopLoadAsync();
        Console.Error.Write(server.Process.Error);
        server.Dispose();
        _stop.Dispose();
    }
}
