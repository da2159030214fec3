using System.CommandLine;
using System.Text;
using System.Text.Json;
using FleetTwin.Battery;
using FleetTwin.Battery.Models;
using FleetTwin.Cli.Modelling;

namespace FleetTwin.Cli.Commands;

internal sealed class ModelsCommand : ICliCommand
{
    private readonly Argument<string> _model = new("MODEL") { Description = "A .ftmodel file or a built-in name." };
    private readonly Argument<string> _net = new("NET") { Description = "An ONNX file that maps float32 [rows, inputs] to one value a row, in volts." };
    private readonly Option<bool> _json = new("--json") { Description = "Print one JSON document.", Recursive = true };
    private readonly Option<string> _out = new("--out") { Description = "The file to write.", Required = true };
    private readonly Option<string?> _inputs = new("--inputs") { Description = "The net's input signals in order, with commas between; by default those that the card names." };
    private readonly Option<NetOutput?> _output = new("--output") { Description = "What the net gives; by default what the model's own net does." };

    public Command Create() => WithAction(List, new Command("models", "List the built-in models; describe a model; export or import its net.")
    {
        _json,
        WithAction(List, new Command("list", "List the built-in models.")),
        WithAction(Show, new Command("show", "Describe a model. With --json, print its whole card.") { _model }),
        WithAction(Export, new Command("export", "Write a model's net as an ONNX file, or the whole model if the name ends in .ftmodel.") { _model, _out }),
        WithAction(Import, new Command("import", "Make a model from another's physics and an ONNX net trained elsewhere.") { _model, _net, _out, _inputs, _output }),
    });

    private static Command WithAction(Action<ParseResult> action, Command command)
    {
        command.SetAction(action);
        return command;
    }

    private void List(ParseResult parsed)
    {
        var cards = BuiltInModels.Names.Select(name => BuiltInModels.Get(name).Card).ToList();
        if (parsed.GetValue(_json))
        {
            var items = cards.Select(card => new { card.Name, card.Kind, card.CapacityAh, card.Description, card.Credit, card.Licence });
            Console.WriteLine(JsonSerializer.Serialize(new { Items = items }, TwinJson.Indented));
        }
        else
        {
            Terminal.Table(cards.Select(card => new[] { card.Name, card.Kind, $"{card.CapacityAh:G3}", $"{card.Description}" }).Prepend(["Name", "Kind", "Ah", "Cell"]), isNumeric: column => column == 2);
        }
    }

    private void Show(ParseResult parsed) => Print(parsed, ModelFile.Load(parsed.GetRequiredValue(_model)));

    private void Export(ParseResult parsed)
    {
        var (source, outPath) = (parsed.GetRequiredValue(_model), parsed.GetRequiredValue(_out));
        OutputPath.Check("--out", outPath, source);
        var model = ModelFile.Load(source);
        if (outPath.EndsWith(ModelFile.Extension, StringComparison.OrdinalIgnoreCase))
        {
            model.Save(outPath);
        }
        else
        {
            File.WriteAllBytes(outPath, model.Onnx.IsEmpty ? throw new BadInputException($"{source} is physics alone, and has no net to export.") : model.Onnx.Span);
        }

        Print(parsed, model);
    }

    private void Import(ParseResult parsed)
    {
        var (source, netPath, outPath) = (parsed.GetRequiredValue(_model), parsed.GetRequiredValue(_net), parsed.GetRequiredValue(_out));
        OutputPath.Check("--out", outPath, source, netPath);
        var inputs = parsed.GetValue(_inputs)?.Split(',', StringSplitOptions.TrimEntries);
        var model = NetImport.Import(ModelFile.Load(source), netPath, Path.GetFileNameWithoutExtension(outPath), inputs, parsed.GetValue(_output));
        model.Save(outPath);
        Print(parsed, model);
    }

    private void Print(ParseResult parsed, ModelFile model)
    {
        if (parsed.GetValue(_json))
        {
            Console.WriteLine(Encoding.UTF8.GetString(CardJson.Write(model.Card)));
        }
        else
        {
            ModelText.Describe(model);
        }
    }
}
