using System.CommandLine;
using System.Text;
using FleetTwin.Battery;
using FleetTwin.Battery.Limits;
using FleetTwin.Battery.Models;
using FleetTwin.Battery.Nets;
using FleetTwin.Cli.Modelling;
using FleetTwin.Lab.Fitting;

namespace FleetTwin.Cli.Commands;

internal sealed class FitCommand : ICliCommand
{
    private static readonly FitOptions Defaults = new();

    private readonly Argument<string[]> _logs = new("LOG") { Description = "Measurements of one type of cell, in any order.", Arity = ArgumentArity.OneOrMore };
    private readonly Option<string> _out = new("--out") { Description = "The .ftmodel file to write.", Required = true };
    private readonly Option<string> _kind = new Option<string>("--kind") { Description = "The kind of model.", DefaultValueFactory = _ => Defaults.Kind }.AcceptOnlyFromAmong([.. ModelKinds.All]);
    private readonly Option<int> _seed = new("--seed") { Description = "The same logs and seed give the same model.", DefaultValueFactory = _ => Defaults.Seed };
    private readonly Option<bool> _field = new("--field") { Description = "The logs are of ordinary use, not of lab tests. A log of several cells is always taken so." };
    private readonly Option<double?> _capacity = NumberOption.Create("--capacity", "Ah of the new cell, for logs that start full but do not reach empty.", 0.001, 100_000);
    private readonly Option<string?> _parameters = new("--parameters") { Description = "SPMT kinds: a JSON file of electrochemical parameters, in place of the LCO cell." };
    private readonly Option<double?> _hidden = NumberOption.Create("--hidden", $"Neurons in each of the net's two hidden layers (default {Defaults.HiddenWidth}).", 1, DenseNet.MaxWidth);
    private readonly Option<double?> _effort = NumberOption.Create("--effort", "Scales how long the net is trained (default 1); 0 fits the physics alone.", 0, 100);
    private readonly Option<double?> _minVoltage = NumberOption.Create("--min-voltage", "The cell's limit; by default what the logs kept to.", 0, 100);
    private readonly Option<double?> _maxVoltage = NumberOption.Create("--max-voltage", "The cell's limit; by default what the logs kept to.", 0, 100);
    private readonly Option<double?> _maxDischarge = NumberOption.Create("--max-discharge-current", "The cell's limit in A; by default the most in the logs.", 0, 1e6);
    private readonly Option<double?> _maxCharge = NumberOption.Create("--max-charge-current", "The cell's limit in A; by default the most in the logs.", 0, 1e6);
    private readonly Option<double?> _minTemperature = NumberOption.Create("--min-temperature", "The cell's limit in °C (default -20).", -100, 200);
    private readonly Option<double?> _maxTemperature = NumberOption.Create("--max-temperature", "The cell's limit in °C (default 60).", -100, 200);
    private readonly Option<string?> _name = new("--name") { Description = "The model's name; by default that of the file." };
    private readonly Option<string?> _description = new("--description") { Description = "What the model is of." };
    private readonly Option<string?> _credit = new("--credit") { Description = "Who measured the logs." };
    private readonly Option<string?> _licence = new("--licence") { Description = "The terms that the model may be used on." };
    private readonly Option<bool> _json = new("--json") { Description = "Print the model's card as one JSON document." };
    private readonly LabLogOptionSet _logOptions = new();

    public Command Create()
    {
        var command = new Command("fit", "Make a model of a cell from its logs: identify the physics and train the net.")
        {
            _logs, _out, _kind, _seed, _field, _capacity, _parameters, _hidden, _effort,
            _minVoltage, _maxVoltage, _maxDischarge, _maxCharge, _minTemperature, _maxTemperature,
            _name, _description, _credit, _licence, _json,
        };
        _logOptions.AddTo(command);
        command.SetAction((parsed, cancellation) => Task.Run(() => Run(parsed, cancellation), cancellation));
        return command;
    }

    private void Run(ParseResult parsed, CancellationToken cancellation)
    {
        var (paths, outPath) = (parsed.GetRequiredValue(_logs), parsed.GetRequiredValue(_out));
        OutputPath.Check("--out", outPath, [.. paths, parsed.GetValue(_parameters)]);
        var warnings = new List<string>();
        var options = ReadOptions(parsed, outPath) with { Warn = warnings.Add, Cancellation = cancellation };
        var logs = Array.ConvertAll(paths, path => _logOptions.Load(parsed, path));
        var model = Terminal.WithProgress(progress => ModelFitter.Fit(logs, options with { Progress = progress }));
        model.Save(outPath);
        warnings.ForEach(Terminal.Warn);
        if (parsed.GetValue(_json))
        {
            Console.WriteLine(Encoding.UTF8.GetString(CardJson.Write(model.Card)));
        }
        else
        {
            ModelText.Describe(model);
        }
    }

    private FitOptions ReadOptions(ParseResult parsed, string outPath)
    {
        if (parsed.GetValue(_minVoltage) >= parsed.GetValue(_maxVoltage) || parsed.GetValue(_minTemperature) >= parsed.GetValue(_maxTemperature))
        {
            throw new BadInputException("A lower limit is not below its upper limit. Check --min-voltage, --max-voltage, --min-temperature and --max-temperature.");
        }

        return new FitOptions
        {
            Kind = parsed.GetRequiredValue(_kind),
            Name = parsed.GetValue(_name) ?? (Path.GetFileNameWithoutExtension(outPath) is { Length: > 0 } stem ? stem : Defaults.Name),
            Description = parsed.GetValue(_description),
            Credit = parsed.GetValue(_credit),
            Licence = parsed.GetValue(_licence),
            Seed = parsed.GetValue(_seed),
            FieldData = parsed.GetValue(_field),
            CapacityAh = parsed.GetValue(_capacity),
            ParameterFile = parsed.GetValue(_parameters),
            HiddenWidth = (int)(parsed.GetValue(_hidden) ?? Defaults.HiddenWidth),
            Effort = parsed.GetValue(_effort) ?? Defaults.Effort,
            Limits = new OperatingLimits
            {
                MinVoltage = parsed.GetValue(_minVoltage),
                MaxVoltage = parsed.GetValue(_maxVoltage),
                MaxDischargeCurrentA = parsed.GetValue(_maxDischarge),
                MaxChargeCurrentA = parsed.GetValue(_maxCharge),
                MinTemperature = parsed.GetValue(_minTemperature),
                MaxTemperature = parsed.GetValue(_maxTemperature),
            },
        };
    }
}
