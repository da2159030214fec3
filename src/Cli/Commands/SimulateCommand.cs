using System.CommandLine;
using System.Text.Json;
using FleetTwin.Battery;
using FleetTwin.Contracts;
using FleetTwin.Ingest;
using FleetTwin.Lab.Simulation;

namespace FleetTwin.Cli.Commands;

internal sealed class SimulateCommand : ICliCommand
{
    // A log has no clock. Its truth file counts from the date that replay gives such a log.
    private static readonly double LogStartS = UnixTime.ToSeconds(new DateTime(2020, 1, 1, 0, 0, 0, DateTimeKind.Utc));
    private static readonly PackSpec Defaults = new();

    private readonly Option<string> fleetName = new("--fleet") { Description = "The fleet's name.", DefaultValueFactory = _ => "simulated" };
    private readonly Option<int> packs = new("--packs") { Description = "How many packs.", HelpName = "N", DefaultValueFactory = _ => 1 };
    private readonly Option<int> cells = new("--cells") { Description = "Cells in series in each pack.", HelpName = "N", DefaultValueFactory = _ => Defaults.Cells };
    private readonly Option<long> seed = new("--seed") { Description = "The same seed gives the same readings.", HelpName = "N", DefaultValueFactory = _ => Defaults.Seed };
    private readonly Option<string> duty = new Option<string>("--duty") { Description = "What the packs are used for.", DefaultValueFactory = _ => "ev" }.AcceptOnlyFromAmong("ev", "storage");
    private readonly Option<string> duration = new("--duration") { Description = "Simulated time, such as 90m, 6h or 30d. It ends at the present.", HelpName = "TIME", DefaultValueFactory = _ => "1d" };
    private readonly Option<string> step = new("--step") { Description = "The time between frames, from 1 to 60 s.", HelpName = "TIME", DefaultValueFactory = _ => $"{Defaults.StepS}s" };
    private readonly Option<double?> speed = SpeedOption.Create();
    private readonly Option<bool> live = new("--live") { Description = "Afterwards go on in real time, until Ctrl+C." };
    private readonly Option<double?> soh = new("--soh") { Description = "The SoH at the start. By default each pack draws one from 0.9 to 1.", HelpName = "X" };
    private readonly Option<double?> ambient = new("--ambient") { Description = "The day's mean temperature in °C. By default each pack draws one.", HelpName = "X" };
    private readonly Option<int?> probes = new("--probes") { Description = "Temperature probes in each pack. The default is one on each cell.", HelpName = "N" };
    private readonly Option<bool> balancing = new("--balancing") { Description = "Let the BMS drain the highest cells at rest." };
    private readonly Option<string[]> faults = new("--fault")
    {
        Description = "Inject leak, resistance, capacity, imbalance, sensor or overheating. May be repeated. The seed picks what is left out of leak,pack=2,cell=7,at=3d,size=0.0005,ramp=6h.",
        HelpName = "KIND[,KEY=VALUE...]",
    };

    private readonly Option<string?> truth = new("--truth") { Description = "Write the faults and the cells' true final states as JSON.", HelpName = "FILE" };
    private readonly Option<string?> output = new("--out") { Description = "Write logs instead of publishing: a .csv or .csv.gz file for one pack, else a folder.", HelpName = "PATH" };
    private readonly Option<string?> lab = new("--lab") { Description = "Only write lab tests of the simulated cell into this folder, to fit a model on.", HelpName = "DIR" };
    private readonly BrokerOptionSet broker = new();

    public Command Create()
    {
        var command = new Command("simulate", "Publish a simulated fleet of electrochemical cells over MQTT, or write it as logs.")
        {
            fleetName, packs, cells, seed, duty, duration, step, speed, live, soh, ambient, probes, balancing, faults, truth, output, lab,
        };
        broker.AddTo(command);
        command.SetAction(RunAsync);
        command.Validators.Add(result =>
        {
            if (result.GetResult(output) is not null && (result.GetResult(live) is { Implicit: false } || result.GetResult(speed) is not null))
            {
                result.AddError("--out writes the logs at once, so it takes neither --live nor --speed.");
            }
        });
        return command;
    }

    private static async Task PublishAsync(SimulatedFleet fleet, Playback playback, BrokerClientOptions broker, CancellationToken cancellation)
    {
        await using var publisher = await TelemetryPublisher.ConnectAsync(broker, cancellation);
        Console.Error.WriteLine($"Publishing to {broker.Address}. The server's model for these cells is simulated-ev.");
        await FleetPlayer.RunAsync(
            fleet, playback, (pack, frames, token) => publisher.PublishAsync(new PackId(fleet.Name, pack), frames, token).AsTask(), TimeProvider.System, cancellation);
        await publisher.FlushAsync(cancellation);
    }

    private static void WriteTruth(SimulatedFleet fleet, string? path)
    {
        if (path is not null)
        {
            using var file = File.Create(path.Length > 0 ? path : throw new BadInputException("--truth is empty. Name a file to write."));
            JsonSerializer.Serialize(file, fleet.Truth(), TwinJson.Indented);
        }
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        if (parsed.GetValue(lab) is { } folder)
        {
            SimulatedLogWriter.WriteLab(folder, parsed.GetValue(seed), cancellation);
            Console.WriteLine($"Wrote the simulated cell's lab tests to {folder}.");
            return;
        }

        var path = parsed.GetValue(output);
        var playback = new Playback(
            SimulationInput.ParseDuration(duration.Name, parsed.GetRequiredValue(duration)), parsed.GetValue(speed) ?? double.PositiveInfinity, parsed.GetValue(live));
        playback.Validate();
        var fleet = ReadFleet(parsed, path is null ? playback.StartTimeS(TimeProvider.System) : LogStartS);
        FaultPlan.Inject(fleet, parsed.GetValue(faults) ?? [], playback);

        // Written first as well, so that a bad path is found at once and a live run's faults can be read while it runs.
        WriteTruth(fleet, parsed.GetValue(truth));
        try
        {
            if (path is null)
            {
                await PublishAsync(fleet, playback, broker.Read(parsed), cancellation);
            }
            else
            {
                SimulatedLogWriter.WriteFleet(path, fleet, playback.FrameCount(fleet.Spec), cancellation);
            }
        }
        finally
        {
            WriteTruth(fleet, parsed.GetValue(truth));
        }

        Console.WriteLine($"{fleet.Name}: {fleet.Packs.Count} × {fleet.Spec.Cells} simulated cells, {playback.FrameCount(fleet.Spec)} frames a pack {(path is null ? "acknowledged" : $"written to {path}")}.");
    }

    private SimulatedFleet ReadFleet(ParseResult parsed, double startTimeS) => new(PackId.CheckName(parsed.GetRequiredValue(fleetName), "fleet"), parsed.GetValue(packs), new PackSpec
    {
        Cells = parsed.GetValue(cells),
        Seed = parsed.GetValue(seed),
        Duty = Enum.Parse<DutyKind>(parsed.GetRequiredValue(duty), ignoreCase: true),
        StepS = SimulationInput.ParseDuration(step.Name, parsed.GetRequiredValue(step)),
        StartTimeS = startTimeS,
        Soh = parsed.GetValue(soh),
        AmbientC = parsed.GetValue(ambient),
        Probes = parsed.GetValue(probes),
        Balancing = parsed.GetValue(balancing),
    });
}
