using System.Diagnostics;
using FleetTwin.Lab.Logs;

namespace FleetTwin.Benchmarks.Health;

/// <summary>Scores SoH on aged cells the way a user would: `fit` on a sibling, `analyze --trace` on a copy of the log with no reference capacities beside it.</summary>
internal sealed class SohBenchmark : IBenchmark
{
    private const int FirstCycle = 10;
    private const double LastSoh = 0.8;
    private const double PartialFromSoc = 0.4;
    private const double OffsetC = 0.01;

    private static readonly (string FittedOn, string Cell, bool FullCycles)[] Cases =
    [
        ("samsung-30q/cell2", "samsung-30q/cell3", true),
        ("nasa-pcoe/B0005", "nasa-pcoe/B0006", true),
        ("nasa-pcoe/B0005", "nasa-pcoe/B0007", true),
        ("nasa-pcoe/B0005", "nasa-random-walk/RW26", false),
        ("nasa-random-walk/RW26", "nasa-random-walk/RW26", false),
    ];

    public string Name => "soh";

    public string Description => "SoH error and sigma coverage on measured aging logs. Arguments: DATA [a folder that keeps the fitted models]";

    public async Task RunAsync(string[] arguments)
    {
        if (arguments.Length == 0)
        {
            Console.Error.WriteLine(Description);
            return;
        }

        var scratch = Directory.CreateTempSubdirectory("fleettwin-soh-");
        try
        {
            Console.WriteLine("| Cell | Model of | Log | Checks | Mean error | Largest | Mean sigma | Within two sigmas |");
            Console.WriteLine("|---|---|---|---|---|---|---|---|");
            foreach (var (fittedOn, cell, fullCycles) in Cases)
            {
                var model = Path.Combine(arguments.ElementAtOrDefault(1) ?? scratch.FullName, $"{Path.GetFileName(fittedOn)}.ftmodel");
                if (!File.Exists(model))
                {
                    await FleetTwinAsync("fit", LogPath(fittedOn), "--out", model);
                }

                var log = MeasurementLog.Load(LogPath(cell));
                var all = Enumerable.Range(0, log.Count);
                await ScoreAsync("whole", all, 0);
                if (fullCycles)
                {
                    await ScoreAsync("above 40% SoC", AgingLog.RowsAbove(log, PartialFromSoc), 0);
                    await ScoreAsync("offset of C/100", all, OffsetC * log.ReferenceCapacities[0].CapacityAh);
                }

                async Task ScoreAsync(string variant, IEnumerable<int> rows, double offsetA)
                {
                    var (copy, trace) = (Path.Combine(scratch.FullName, "log.csv"), Path.Combine(scratch.FullName, "trace.csv"));
                    AgingLog.Write(copy, log, rows, offsetA);
                    await FleetTwinAsync("analyze", copy, "--model", model, "--trace", trace);
                    Console.WriteLine($"| {Path.GetFileName(cell)} | {Path.GetFileName(fittedOn)} | {variant} | {Score(trace, log.ReferenceCapacities)} |");
                }
            }
        }
        finally
        {
            scratch.Delete(recursive: true);
        }

        string LogPath(string name) => Path.Combine(arguments[0], "aging", $"{name}.csv.gz");
    }

    /// <summary>Each reference capacity against the last estimate before it, in points of the cell's first capacity.</summary>
    private static string Score(string tracePath, IReadOnlyList<ReferenceCapacity> references)
    {
        var newAh = references[0].CapacityAh;
        var scored = references.TakeWhile(reference => reference.CapacityAh >= LastSoh * newAh).Where(reference => reference.Cycle >= FirstCycle).ToList();
        var checks = AgingLog.EstimatesAt(tracePath, scored.Select(reference => reference.TimeS))
            .Zip(scored, (estimate, reference) => (Error: 100 * Math.Abs(estimate.CapacityAh - reference.CapacityAh) / newAh, Sigma: 100 * estimate.SigmaAh / newAh))
            .ToList();
        var within = 100.0 * checks.Count(check => check.Error <= 2 * check.Sigma) / checks.Count;
        return $"{checks.Count} | {checks.Average(check => check.Error):F2} | {checks.Max(check => check.Error):F1} | {checks.Average(check => check.Sigma):F1} | {within:F0}%";
    }

    private static async Task FleetTwinAsync(params string[] arguments)
    {
        var start = new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, "fleettwin.dll"), .. arguments]) { RedirectStandardOutput = true };
        using var process = Process.Start(start) ?? throw new InvalidOperationException("dotnet did not start.");
        await process.StandardOutput.ReadToEndAsync();
        await process.WaitForExitAsync();
        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException($"fleettwin {arguments[0]} ended with exit code {process.ExitCode}.");
        }
    }
}
