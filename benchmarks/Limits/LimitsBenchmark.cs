using FleetTwin.Battery;
using FleetTwin.Battery.Limits;
using FleetTwin.Battery.Models;
using FleetTwin.Battery.Twins;
using FleetTwin.Lab.Logs;
using MathNet.Numerics.Statistics;

namespace FleetTwin.Benchmarks.Limits;

/// <summary>Sets what-ifs and current limits against what a measured Samsung 30T went on to do.</summary>
internal sealed class LimitsBenchmark : IBenchmark
{
    private const double LeastSoc = 0.2;
    private const double AheadS = 30;
    private const double LeastPulseC = 1.95;

    public string Name => "limits";

    public string Description => "What-if, current limit and warming against measurements. Arguments: the samsung-30t folder, a model, temperatures such as 25C.";

    public Task RunAsync(string[] arguments)
    {
        if (arguments is not [var folder, var modelName, .. var temperatures])
        {
            throw new BadInputException("Give the samsung-30t folder and a model that was fitted without its udds, la92, hppc and cc_2C logs.");
        }

        var model = CellModel.From(ModelFile.Load(modelName));
        foreach (var temperature in temperatures.DefaultIfEmpty("25C"))
        {
            Score($"{temperature}_udds", WhatIfs);
            Score($"{temperature}_la92", WhatIfs);
            Score($"{temperature}_hppc", Pulses);
            Score($"{temperature}_cc_2C", Warming);
        }

        return Task.CompletedTask;

        void Score(string name, Func<CellModel, MeasurementLog, string> measure) => Console.WriteLine(
            $"{name}: " + (model.Card.Scores.Any(score => score.Log.Contains(name, StringComparison.Ordinal))
                ? "not scored, because the model was fitted on it"
                : measure(model, MeasurementLog.Load(Path.Combine(folder, $"{name}.csv"), new LogOptions()))));
    }

    private static string WhatIfs(CellModel model, MeasurementLog log)
    {
        var errorsMv = new List<double>();
        foreach (var (row, twin) in Follow(model, log).Where(at => at.Row % 10 == 0))
        {
            var end = Array.FindIndex(log.TimeS, row, timeS => timeS >= log.TimeS[row] + AheadS - 0.5);
            if (end > 0)
            {
                var steps = Enumerable.Range(row + 1, end - row).Select(next => new LoadStep(log.TimeS[next] - log.TimeS[next - 1], log.CurrentA[next]));
                var result = twin.WhatIf(new WhatIfRequest { Steps = [.. steps.Where(step => step.DurationS > 0)] }, cell: 1);
                errorsMv.Add(1000 * (result.EndVoltage - log.Voltage[end]));
            }
        }

        return $"{errorsMv.Count} what-ifs of {AheadS} s end within {errorsMv.RootMeanSquare():0.0} mV RMSE, at worst {errorsMv.MaximumAbsolute():0} mV";
    }

    private static string Warming(CellModel model, MeasurementLog log)
    {
        var rows = Enumerable.Range(1, Follow(model, log).Last().Row).ToList();
        var steps = rows.Select(row => new LoadStep(log.TimeS[row] - log.TimeS[row - 1], log.CurrentA[row])).Where(step => step.DurationS > 0);
        var startC = log.TemperatureC[0];
        var result = new LocalPack(new TwinSettings(model), cellCount: 1).WhatIf(new WhatIfRequest { Steps = [.. steps], Soc = 1, Temperature = startC }, cell: 1);
        return $"a what-if from full warms by {result.MaxTemperature - startC:0.0} K, and the cell by {rows.Max(row => log.TemperatureC[row]) - startC:0.0} K";
    }

    private static string Pulses(CellModel model, MeasurementLog log)
    {
        var pulses = new List<(double CurrentA, PowerLimit Limit)>();
        foreach (var (row, twin) in Follow(model, log))
        {
            if (PulseAfter(log, row, model.CapacityAh) is { } end)
            {
                // The measured end voltage is the only limit within reach, so the right answer is the pulse's current.
                var currentA = log.CurrentA[end];
                var limits = new OperatingLimits
                {
                    MinVoltage = currentA < 0 ? log.Voltage[end] : 0,
                    MaxVoltage = currentA > 0 ? log.Voltage[end] : 5,
                    MaxDischargeCurrentA = 1000,
                    MaxChargeCurrentA = 1000,
                    MinTemperature = -100,
                    MaxTemperature = 200,
                };
                var answer = PowerLimiter.Compute(
                    twin.Twin.Snapshots(twin.States), new TwinSettings(model, limits: limits), log.TimeS[end] - log.TimeS[row], asPack: false, stale: false);
                pulses.Add((currentA, currentA < 0 ? answer.Discharge : answer.Charge));
            }
        }

        var groups = pulses.GroupBy(pulse => Math.Round(pulse.CurrentA / 3)).OrderBy(rate => rate.Key).Select(rate => Summary($"{rate.Key:+0;-0}C", [.. rate]));
        var (discharges, charges) = (pulses.FindAll(pulse => pulse.CurrentA < 0), pulses.FindAll(pulse => pulse.CurrentA > 0));
        return string.Join("\n  ", [Summary("all", pulses), Summary("discharge", discharges), Summary("charge", charges), .. groups]);
    }

    private static string Summary(string name, List<(double CurrentA, PowerLimit Limit)> pulses)
    {
        if (pulses.Count == 0)
        {
            return $"{name}: no pulse of 2C or more";
        }

        var errors = pulses.ConvertAll(pulse => (pulse.Limit.CurrentWithoutMarginA / Math.Abs(pulse.CurrentA)) - 1);
        var shares = pulses.ConvertAll(pulse => pulse.Limit.CurrentA / Math.Abs(pulse.CurrentA));
        return $"{name}, {pulses.Count} pulses: median error {errors.Select(Math.Abs).Median():0.0%}, from {errors.Minimum():+0.0%;-0.0%} to {errors.Maximum():+0.0%;-0.0%}; "
            + $"with margin {shares.Count(share => share <= 1)} are safe, at a median {shares.Median():0%} of the current";
    }

    /// <summary>The last row of a constant-current pulse of about 10 s that begins, from rest, after this row.</summary>
    private static int? PulseAfter(MeasurementLog log, int row, double capacityAh)
    {
        var rest = 0.02 * capacityAh;
        if (row + 2 >= log.Count || Math.Abs(log.CurrentA[row]) > rest || Math.Abs(log.CurrentA[row + 1]) <= rest)
        {
            return null;
        }

        var end = Array.FindIndex(log.CurrentA, row + 1, currentA => Math.Abs(currentA) <= rest) - 1;
        var held = end > row + 1 && Math.Abs((log.CurrentA[end] / log.CurrentA[row + 2]) - 1) < 0.02;
        return held && log.TimeS[end] - log.TimeS[row] is > 9 and < 11 && Math.Abs(log.CurrentA[end]) >= LeastPulseC * capacityAh ? end : null;
    }

    /// <summary>The live twin after each row, while the charge counted from the full start leaves more than 20% SoC.</summary>
    private static IEnumerable<(int Row, LocalPack Twin)> Follow(CellModel model, MeasurementLog log)
    {
        var twin = new LocalPack(new TwinSettings(model), cellCount: 1);
        var soc = 1.0;
        for (var row = 0; row < log.Count; row++)
        {
            twin.Advance(new Frame(log.TimeS[row], log.CurrentA[row], [(float)log.Voltage[row]], [(float)log.TemperatureC[row]]));
            soc += row == 0 ? 0 : log.CurrentA[row] * (log.TimeS[row] - log.TimeS[row - 1]) / 3600 / model.CapacityAh;
            if (soc > LeastSoc)
            {
                yield return (row, twin);
            }
        }
    }
}
