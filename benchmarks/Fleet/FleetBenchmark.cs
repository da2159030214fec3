using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using FleetTwin.Benchmarks.Step;
using FleetTwin.Support;

namespace FleetTwin.Benchmarks.Fleet;

/// <summary>The whole path, from MQTT to the twins. A sample counts once its twin has applied it.</summary>
internal sealed class FleetBenchmark : IBenchmark
{
    private const int Gateways = 10;
    private const int HundredThousandCells = 1_000;
    private const int MillionCells = 10_000;

    private double? _bareCalls;
    private double? _capacity;

    public string Name => "fleet";

    public string Description => "The server under load, about 40 minutes. Or some parts: step bare frames batches steady[=SECONDS] azurite million[=SECONDS] million-1hz[=SECONDS] scaling overload.";

    public async Task RunAsync(string[] arguments)
    {
        Console.WriteLine($"{Environment.ProcessorCount} cores, shared by the server and its load. .NET {Environment.Version}.");
        foreach (var part in arguments.Length > 0 ? arguments : ["step", "bare", "frames", "batches", "overload", "scaling", "steady", "azurite", "million", "million-1hz"])
        {
            await (part.Split('=') switch
            {
                ["step"] => new StepBenchmark().RunAsync([]),
                ["bare"] => BareAsync(),
                ["frames"] => FramesAsync(),
                ["batches"] => SaturateAsync(new Load(HundredThousandCells, Gateways, FramesPerMessage: 60)),
                ["overload"] => OverloadAsync(),
                ["scaling"] => ScalingAsync(),
                ["steady"] => SteadyAsync(600),
                ["steady", var seconds] => SteadyAsync(double.Parse(seconds, CultureInfo.InvariantCulture)),
                ["azurite"] => AzuriteAsync(),
                ["million"] => MillionAsync(480),
                ["million", var seconds] => MillionAsync(double.Parse(seconds, CultureInfo.InvariantCulture)),
                ["million-1hz"] => MillionAt1HzAsync(180),
                ["million-1hz", var seconds] => MillionAt1HzAsync(double.Parse(seconds, CultureInfo.InvariantCulture)),
                _ => throw new ArgumentException($"There is no part \"{part}\". {Description}"),
            });
        }
    }

    private static async Task SteadyAsync(double seconds)
    {
        await using var trial = await Trial.StartAsync(Load.RealTime(HundredThousandCells, connections: HundredThousandCells, stepS: 1));
        await ReportAsync("100,000 cells at 1 Hz, a connection for each pack", trial, await trial.WarmUpAsync(15), seconds);
        await RestartAsync(trial);
    }

    private static async Task MillionAsync(double seconds)
    {
        await using var trial = await Trial.StartAsync(Load.RealTime(MillionCells, Gateways, stepS: 10));
        var start = await trial.WarmUpAsync(20);
        var readings = await ReportAsync("A million cells every 10 s", trial, start, seconds);
        Console.WriteLine($"  at most {readings.Max(reading => reading.ResidentBytes) / trial.Load.Cells:N0} bytes resident a cell");
        await RestartAsync(trial);
    }

    private static async Task MillionAt1HzAsync(double seconds)
    {
        await using var trial = await Trial.StartAsync(Load.RealTime(MillionCells, Gateways, stepS: 1));
        await ReportAsync("A million cells at 1 Hz", trial, await trial.WarmUpAsync(45), seconds);
        await StopAsync(trial);
    }

    private static async Task AzuriteAsync()
    {
        using var azurite = await Azurite.StartAsync();
        var config = JsonSerializer.Serialize(new { cluster = new { storage = new { connectionString = azurite.ConnectionString }, siloPort = Loopback.FreePort(), gatewayPort = Loopback.FreePort() } });
        await using var trial = await Trial.StartAsync(Load.RealTime(HundredThousandCells, Gateways, stepS: 1), config);
        await ReportAsync("100,000 cells at 1 Hz on Azurite", trial, await trial.WarmUpAsync(10), 60);
    }

    private static async Task<List<Reading>> ReportAsync(string title, Trial trial, Reading start, double seconds)
    {
        var (readings, queries) = await trial.WatchAsync(seconds, readings: seconds < 100 ? 4 : 10);
        var end = readings[^1];
        Console.WriteLine($"{title}: {end.SamplesPerSecondSince(start):N0} samples/s, {end.CostSince(start)}");
        Console.WriteLine($"  {(end.StoreWrites - start.StoreWrites) / (end.TimeS - start.TimeS):0} store writes/s\n  acknowledgement: {trial.Load.Acknowledgements}{queries}");
        readings.Prepend(start).ToList().ForEach(reading => Console.WriteLine($"  {reading}"));
        return readings;
    }

    /// <summary>Kills the server, and times its return.</summary>
    private static async Task RestartAsync(Trial trial)
    {
        var last = await trial.AfterAsync(0);
        await trial.StopLoadAsync();
        trial.Server.Process.Kill();
        var stored = Directory.GetFiles(trial.Server.Data).Sum(file => new FileInfo(file).Length);
        var clock = Stopwatch.StartNew();
        await trial.Server.StartAsync();
        var readyS = clock.Elapsed.TotalSeconds;
        await Eventually.HoldsAsync("the journal to be applied", async () => (await trial.AfterAsync(0.2)).LagS == 0);
        Console.WriteLine($"  data folder: {stored / 1e6:0} MB, {stored / last.Samples:0.0} bytes a sample, journal and checkpoints included");
        Console.WriteLine($"  after kill -9: ready in {readyS:0.0} s, every twin caught up in {clock.Elapsed.TotalSeconds:0.0} s");
    }

    private static async Task StopAsync(Trial trial)
    {
        var clock = Stopwatch.StartNew();
        trial.Server.Process.Signal("TERM");
        var stopped = await trial.Server.Process.WaitAsync();
        Console.WriteLine($"  after SIGTERM under this load: exit code {stopped.ExitCode} in {clock.Elapsed.TotalSeconds:0.0} s");
    }

    private async Task BareAsync()
    {
        _bareCalls = await BareOrleans.CallsPerSecondAsync();
        Console.WriteLine($"Bare Orleans, packs calling 100,000 empty cell grains: {_bareCalls:N0} calls/s");
        GC.Collect();
    }

    private async Task FramesAsync() => _capacity = await SaturateAsync(new Load(HundredThousandCells, Gateways));

    private async Task ScalingAsync()
    {
        await SaturateAsync(new Load(HundredThousandCells / 10, Gateways), seconds: 10);
        if (_capacity is null)
        {
            await FramesAsync();
        }

        // Long enough to span several of each pack's batches.
        await SaturateAsync(new Load(MillionCells, Gateways), seconds: 120);
    }

    private async Task OverloadAsync()
    {
        var offered = 2 * (_capacity ??= await SaturateAsync(new Load(HundredThousandCells, Gateways)));
        await using var trial = await Trial.StartAsync(new Load(HundredThousandCells, Gateways, MessagesPerSecond: offered / Load.CellsPerPack));
        await ReportAsync($"Offered {offered:N0} samples/s, twice what it took", trial, await trial.WarmUpAsync(5), 40);
        await StopAsync(trial);
    }

    private async Task<double> SaturateAsync(Load load, double seconds = 25)
    {
        await using var trial = await Trial.StartAsync(load);
        var start = await trial.WarmUpAsync(Math.Max(10, seconds / 4));
        var end = await trial.AfterAsync(seconds);
        var rate = end.SamplesPerSecondSince(start);
        Console.WriteLine(
            $"{load.Cells:N0} cells at full speed, {load.FramesPerMessage} frames a message: {rate:N0} samples/s{(_bareCalls is { } bare ? $" ({rate / bare:0.0} times bare Orleans)" : "")}, " +
            $"{end.CostSince(start)}, lag {start.LagS:0.0} to {end.LagS:0.0} s, {end.ResidentBytes / 1e6:0} MB resident");
        return rate;
    }
}
