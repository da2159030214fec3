using FleetTwin.Battery.Limits;
using FleetTwin.Battery.Models;
using FleetTwin.Battery.Twins;
using FleetTwin.Lab.Simulation;

namespace FleetTwin.Benchmarks.Limits;

/// <summary>The CPU time of a power limit and of a what-if, on the twin of a simulated pack, and of the simulator itself.</summary>
internal sealed class LimitSpeedBenchmark : IBenchmark
{
    private const int Cells = 100;

    private static readonly TimeSpan Span = TimeSpan.FromSeconds(0.5);

    public string Name => "limit-speed";

    public string Description => "CPU time of power limits, what-ifs and the simulator.";

    public Task RunAsync(string[] arguments)
    {
        var source = new SimulatedPack(new PackSpec { Cells = Cells });
        var twin = new LocalPack(new TwinSettings(CellModel.From(BuiltInModels.Get("simulated-ev"))), Cells);
        twin.Advance([.. Enumerable.Range(0, 1000).Select(_ => source.Next())]);
        var (cells, settings) = (twin.Twin.Snapshots(twin.States), twin.Settings);
        var hour = new WhatIfRequest { Steps = [.. Enumerable.Range(0, 3600).Select(second => new LoadStep(1, 30 * Math.Sin(second / 20.0)))] };

        // The first runs let the runtime optimise the code.
        CpuMs(() => twin.PowerLimits());
        CpuMs(() => twin.WhatIf(hour, cell: 1));
        foreach (var count in (int[])[1, Cells])
        {
            foreach (var horizonS in (double[])[10, 60, 3600])
            {
                Console.WriteLine($"Limits of {count} cells for {horizonS} s: {CpuMs(() => PowerLimiter.Compute(cells.AsSpan(0, count), settings, horizonS, count > 1, stale: false)):0.00} ms");
            }

            Console.WriteLine($"What-if of {count} cells, 3600 steps: {CpuMs(() => WhatIfRunner.Run(cells.AsSpan(0, count), settings, hour, count > 1, stale: false)):0.0} ms");
        }

        CpuMs(SimulateDay);
        Console.WriteLine($"Simulator: {CpuMs(SimulateDay) * 1e6 / 8640 / Cells:0} ns a cell step");
        return Task.CompletedTask;

        void SimulateDay()
        {
            for (var frame = 0; frame < 8640; frame++)
            {
                source.Next();
            }
        }
    }

    private static double CpuMs(Action work)
    {
        var (start, runs) = (Environment.CpuUsage.TotalTime, 0);
        for (; Environment.CpuUsage.TotalTime - start < Span; runs++)
        {
            work();
        }

        return (Environment.CpuUsage.TotalTime - start).TotalMilliseconds / runs;
    }
}
