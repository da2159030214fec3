using System.CommandLine;
using System.Text.Json;
using FleetTwin.Battery;
using FleetTwin.Battery.Models;
using FleetTwin.Cli.Modelling;
using FleetTwin.Lab.Evaluation;

namespace FleetTwin.Cli.Commands;

internal sealed class EvaluateCommand : ICliCommand
{
    private readonly Argument<string> _model = new("MODEL") { Description = "A .ftmodel file or a built-in name." };
    private readonly Argument<string[]> _logs = new("LOG") { Description = "Measurements to score the model on.", Arity = ArgumentArity.OneOrMore };
    private readonly Option<bool> _json = new("--json") { Description = "Print one JSON document." };
    private readonly Option<string?> _report = new("--report") { Description = "Write an HTML report with plots to this file." };
    private readonly Option<double?> _soc = NumberOption.Create("--soc", "The SoC at each log's first row; by default from that row's voltage.", 0, 1);
    private readonly Option<double?> _soh = NumberOption.Create("--soh", "One SoH for all rows; by default from NAME.capacity.csv, or 1.", 0.1, 2);
    private readonly Option<double?> _newCapacity = NumberOption.Create("--new-capacity", "The Ah that reference capacities are divided by to give SoH; by default the model's.", 0.001, 100_000);
    private readonly Option<bool> _dischargeOnly = new("--discharge-only") { Description = "Score only the rows of discharges." };
    private readonly Option<double?> _minVoltage = NumberOption.Create("--min-voltage", "Score only rows measured at this voltage or above.", 0, 100);
    private readonly Option<double?> _minSoh = NumberOption.Create("--min-soh", "Score only runs of this SoH or above.", 0, 2);
    private readonly LabLogOptionSet _logOptions = new();

    public Command Create()
    {
        var command = new Command("evaluate", "Score a model's open-loop voltage against measured logs.")
        {
            _model, _logs, _json, _report, _soc, _soh, _newCapacity, _dischargeOnly, _minVoltage, _minSoh,
        };
        _logOptions.AddTo(command);
        command.SetAction(Run);
        return command;
    }

    private void Run(ParseResult parsed)
    {
        var (modelPath, paths, reportPath) = (parsed.GetRequiredValue(_model), parsed.GetRequiredValue(_logs), parsed.GetValue(_report));
        OutputPath.Check("--report", reportPath, [modelPath, .. paths]);
        var model = new OpenLoopModel(ModelFile.Load(modelPath));
        var warnings = new List<string>();
        var options = new EvaluationOptions
        {
            Soc = parsed.GetValue(_soc),
            Soh = parsed.GetValue(_soh),
            NewCapacityAh = parsed.GetValue(_newCapacity),
            DischargeOnly = parsed.GetValue(_dischargeOnly),
            MinVoltage = parsed.GetValue(_minVoltage) ?? 0,
            MinSoh = parsed.GetValue(_minSoh) ?? 0,
            Warn = warnings.Add,
        };

        var evaluations = Array.ConvertAll(paths, path => Evaluator.Evaluate(model, _logOptions.Load(parsed, path), options));
        warnings.ForEach(Terminal.Warn);
        if (reportPath is not null)
        {
            EvaluationReport.Of(model.Card, evaluations, warnings).Save(reportPath);
        }

        var summary = EvaluationSummary.Of(model.Card, evaluations);
        if (parsed.GetValue(_json))
        {
            Console.WriteLine(JsonSerializer.Serialize(summary, TwinJson.Indented));
        }
        else
        {
            Terminal.Table(EvaluationReport.Rows(summary).Prepend(EvaluationReport.Headers), isNumeric: column => column > 0);
        }
    }
}
