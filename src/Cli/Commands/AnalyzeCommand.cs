using System.CommandLine;
using System.Text.Json;
using FleetTwin.Battery;
using FleetTwin.Battery.Limits;
using FleetTwin.Battery.Models;
using FleetTwin.Battery.Twins;
using FleetTwin.Lab.Analysis;
using FleetTwin.Lab.Logs;

namespace FleetTwin.Cli.Commands;

internal sealed class AnalyzeCommand : ICliCommand
{
    private readonly Argument<string> _log = new("LOG") { Description = "A cell's or a pack's measurements." };
    private readonly Option<string?> _model = new("--model") { Description = "A .ftmodel file or a built-in name. Without it a model is learned from the log." };
    private readonly Option<bool> _json = new("--json") { Description = "Print one JSON document." };
    private readonly Option<string?> _trace = new("--trace") { Description = "Write a CSV row per cell and usable sample to this file." };
    private readonly Option<string?> _report = new("--report") { Description = "Write an HTML report with plots to this file." };
    private readonly Option<int?> _cell = new("--cell") { Description = "Trace and plot only this cell, from 1. The whole pack is still analyzed." };
    private readonly Option<int?> _parallel = new("--parallel") { Description = "Model cells in one series position (default 1)." };
    private readonly Option<double?> _capacity = new("--capacity") { Description = "Ah of one series position when new. It overrides --parallel." };
    private readonly Option<double?> _minVoltage = new("--min-voltage") { Description = "Alert below this cell voltage, in place of the model's limit." };
    private readonly Option<double?> _maxVoltage = new("--max-voltage") { Description = "Alert above this cell voltage, in place of the model's limit." };
    private readonly Option<double?> _minTemperature = new("--min-temperature") { Description = "The lowest allowed °C, in place of the model's limit." };
    private readonly Option<double?> _maxTemperature = new("--max-temperature") { Description = "Alert above this °C, in place of the model's limit." };
    private readonly LogOptionSet _logOptions = new();

    public Command Create()
    {
        var command = new Command("analyze", "Run the live twin on a file: SoC, SoH and alerts for every cell.")
        {
            _log, _model, _json, _trace, _report, _cell, _parallel, _capacity, _minVoltage, _maxVoltage, _minTemperature, _maxTemperature,
        };
        _logOptions.AddTo(command);
        command.SetAction((parsed, cancellation) => Task.Run(() => Run(parsed, cancellation), cancellation));
        return command;
    }

    private void Run(ParseResult parsed, CancellationToken cancellation)
    {
        var (log, tracePath, reportPath, onlyCell) = (parsed.GetRequiredValue(_log), parsed.GetValue(_trace), parsed.GetValue(_report), parsed.GetValue(_cell));
        OutputPath.Check("--trace", tracePath, log, parsed.GetValue(_model));
        OutputPath.Check("--report", reportPath, log, parsed.GetValue(_model), tracePath);
        var options = ReadOptions(parsed);
        if (onlyCell is { } cell)
        {
            using var reader = LogReader.Open(log, options.Log);
            if (cell < 1 || cell > reader.CellLabels.Count)
            {
                throw new BadInputException($"--cell is {cell}, and {reader.Name} has cells 1 to {reader.CellLabels.Count}. Choose one of those.");
            }
        }

        using var trace = tracePath is null ? null : new TraceWriter(tracePath);
        var plots = reportPath is null ? null : new ThinnedTrace();
        var result = LogAnalyzer.Run(log, options, trace is null && plots is null ? null : Record, cancellation);
        trace?.Complete();
        if (plots is not null && reportPath is not null)
        {
            AnalysisReport.Of(result, plots, onlyCell).Save(reportPath);
        }

        foreach (var warning in result.Warnings)
        {
            Console.Error.WriteLine($"warning: {warning}");
        }

        Console.WriteLine(parsed.GetValue(_json) ? JsonSerializer.Serialize(result, TwinJson.Indented) : AnalysisText.Of(result));

        void Record(int cell, TracePoint point)
        {
            plots?.Add(cell, point);
            if (cell == (onlyCell ?? cell))
            {
                trace?.Add(cell, point);
            }
        }
    }

    private AnalysisOptions ReadOptions(ParseResult parsed)
    {
        var model = parsed.GetValue(_model);
        if (model is null && parsed.GetValue(_parallel) is not (null or 1))
        {
            throw new BadInputException("--parallel counts a model's cells, and a model learned from the log is already of the whole series position. Give --model too, or leave --parallel out.");
        }

        return new AnalysisOptions
        {
            Log = _logOptions.Read(parsed),
            Model = model is null ? null : ModelFile.Load(model),
            Parallel = parsed.GetValue(_parallel) ?? 1,
            CapacityAh = parsed.GetValue(_capacity),
            Limits = new OperatingLimits
            {
                MinVoltage = parsed.GetValue(_minVoltage),
                MaxVoltage = parsed.GetValue(_maxVoltage),
                MinTemperature = parsed.GetValue(_minTemperature),
                MaxTemperature = parsed.GetValue(_maxTemperature),
            },
        };
    }
}
