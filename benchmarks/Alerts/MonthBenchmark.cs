using System.CommandLine;
using FleetTwin.Battery.Drift;
using FleetTwin.Battery.Models;
using FleetTwin.Battery.Twins;
using FleetTwin.Lab.Simulation;

namespace FleetTwin.Benchmarks.Alerts;

/// <summary>Counts false warnings in a healthy simulated fleet, and times the finding of faults in a second one.</summary>
internal sealed class MonthBenchmark : IBenchmark
{
    // Faults begin at a random time in this part of the run, which leaves ten cycles to find them in.
    private const double EarliestOnset = 0.1;
    private const double LatestOnset = 0.5;

    // One cell in this many is faulty in the second fleet.
    private const int CellsPerFault = 16;

    private static readonly Target[] Targets =
    [
        new("Leak of C/2000", FaultKind.Leak, 1.0 / 2000, AlertKind.Leak, 3, "days", moment => moment.ElapsedS / Seconds.Day),
        new("20% more resistance", FaultKind.Resistance, 0.2, AlertKind.Resistance, 2, "h of load", moment => moment.LoadS / Seconds.Hour),
        new("5% less capacity", FaultKind.Capacity, 0.05, AlertKind.Capacity, 10, "cycles", moment => moment.Cycles),
    ];

    public string Name => "month";

    public string Description => "False warnings and time to detection over a simulated month of 1,000 cells, beside a plain threshold";

    public Task RunAsync(string[] arguments)
    {
        var packs = new Option<int>("--packs") { DefaultValueFactory = _ => 10 };
        var cells = new Option<int>("--cells") { DefaultValueFactory = _ => 100 };
        var days = new Option<double>("--days") { DefaultValueFactory = _ => 30 };
        var step = new Option<double>("--step") { DefaultValueFactory = _ => 30 };
        var seed = new Option<int>("--seed") { DefaultValueFactory = _ => 1 };
        var model = new Option<string>("--model") { DefaultValueFactory = _ => "simulated-ev" };
        var command = new Command(Name, Description) { packs, cells, days, step, seed, model };
        command.SetAction(parsed => Run(
            parsed.GetValue(packs),
            new PackSpec { Cells = parsed.GetValue(cells), StepS = parsed.GetValue(step), Seed = parsed.GetValue(seed) },
            parsed.GetValue(days) * Seconds.Day,
            new TwinSettings(CellModel.From(ModelFile.Load(parsed.GetRequiredValue(model))))));
        return command.Parse(arguments).InvokeAsync();
    }

    private static void Run(int packs, PackSpec template, double durationS, TwinSettings settings)
    {
        var healthy = Enumerable.Range(0, packs).Select(index => new PackRun(SpecOf(template, index), settings, durationS)).ToList();
        var faulty = Enumerable.Range(packs, packs).Select(index => new PackRun(WithFaults(SpecOf(template, index), index, durationS), settings, durationS)).ToList();

        // The lowest threshold that no more healthy cells cross than the twin warned of.
        var falseWarnings = healthy.Sum(run => run.FalseWarnings.Count());
        var thresholdV = healthy.SelectMany(run => run.LargestDistancesV).OrderDescending().ElementAtOrDefault(falseWarnings);
        Console.WriteLine($"Simulated: 2 fleets of {packs} packs of {template.Cells} cells, {durationS / Seconds.Day} days, a frame every {template.StepS} s, seed {template.Seed}");
        Console.WriteLine($"False warnings: {falseWarnings} in the healthy fleet, {faulty.Sum(run => run.FalseWarnings.Count())} in the faulty one");
        foreach (var run in healthy.Concat(faulty))
        {
            foreach (var alert in run.FalseWarnings)
            {
                Console.WriteLine($"  pack seed {run.Spec.Seed}, day {(alert.RaisedAt - DateTime.UnixEpoch).TotalDays:F1}: {alert.Message}");
            }
        }

        Console.WriteLine($"Plain threshold with as many in the healthy fleet: {1000 * thresholdV:F1} mV");
        Console.WriteLine();
        Console.WriteLine("| Fault | Deadline | Twin: in time | Median | Slowest | Kind right at first | At the end | Threshold: in time | Median |");
        Console.WriteLine("|---|---|---|---|---|---|---|---|---|");
        var cases = Targets.ToDictionary(target => target, target => Cases(target, faulty, thresholdV));
        foreach (var (target, found) in cases.Where(pair => pair.Value.Count > 0))
        {
            Report(target, found);
        }

        Console.WriteLine();
        foreach (var (target, found) in cases)
        {
            foreach (var missed in found.Where(one => one.TwinDelay > target.Deadline || one.Kinds.FirstOrDefault() != target.Kind))
            {
                Console.WriteLine(
                    $"Late or misnamed: {target.Name} in cell {missed.Fault.Cell} from hour {missed.Fault.AfterS / Seconds.Hour:F2}, {missed.Spec.Duty} pack seed {missed.Spec.Seed}"
                    + $"{(missed.Spec.Balancing ? ", balancing" : "")}: {Text(missed.TwinDelay)} {target.Unit}, {string.Join(" then ", missed.Kinds)}");
            }
        }
    }

    // Both duties; half of the packs balance, and a third have one probe for eight cells.
    private static PackSpec SpecOf(PackSpec template, int index) => template with
    {
        Seed = (1000 * template.Seed) + index,
        Duty = index % 2 == 0 ? DutyKind.Ev : DutyKind.Storage,
        Balancing = index % 4 >= 2,
        Probes = index % 3 == 2 ? Math.Max(1, template.Cells / 8) : null,
    };

    private static PackSpec WithFaults(PackSpec spec, int index, double durationS)
    {
        var random = new SeededRandom(-spec.Seed);
        var count = Math.Max(1, spec.Cells / CellsPerFault);
        return spec with
        {
            Faults =
            [
                .. from n in Enumerable.Range(0, count)
                   let target = Targets[(index + n) % Targets.Length]
                   select new SimulatedFault(target.Fault, 1 + (n * spec.Cells / count), durationS * random.Between(EarliestOnset, LatestOnset), target.Size),
            ],
        };
    }

    private static List<Case> Cases(Target target, List<PackRun> runs, double thresholdV) =>
    [
        .. from run in runs
           from fault in run.Spec.Faults
           where fault.Kind == target.Fault
           let warnings = run.WarningsOf(fault).ToList()
           select new Case(
               run.Spec,
               fault,
               target.Delay(run.OnsetOf(fault), warnings.Count > 0 ? warnings[0].At : null),
               target.Delay(run.OnsetOf(fault), run.CrossingOf(fault, thresholdV)),
               warnings.ConvertAll(warning => (AlertKind?)warning.Alert.Kind)),
    ];

    private static void Report(Target target, List<Case> cases)
    {
        var (twin, threshold) = (cases.Select(one => one.TwinDelay).Order().ToList(), cases.Select(one => one.ThresholdDelay).Order().ToList());
        Console.WriteLine(
            $"| {target.Name} | {target.Deadline} {target.Unit} | {InTime(twin)} | {Text(twin[twin.Count / 2])} | {Text(twin[^1])} "
            + $"| {cases.Count(one => one.Kinds.FirstOrDefault() == target.Kind)} | {cases.Count(one => one.Kinds.LastOrDefault() == target.Kind)} "
            + $"| {InTime(threshold)} | {Text(threshold[threshold.Count / 2])} |");

        string InTime(List<double> delays) => $"{delays.Count(delay => delay <= target.Deadline)} of {delays.Count}";
    }

    private static string Text(double delay) => double.IsFinite(delay) ? $"{delay:F2}" : "never";

    private sealed record Case(PackSpec Spec, SimulatedFault Fault, double TwinDelay, double ThresholdDelay, List<AlertKind?> Kinds);

    private sealed record Target(string Name, FaultKind Fault, double Size, AlertKind Kind, double Deadline, string Unit, Func<Moment, double> Clock)
    {
        public double Delay(Moment onset, Moment? found) => found is { } at ? Clock(at) - Clock(onset) : double.PositiveInfinity;
    }
}
