using System.CommandLine;
using System.CommandLine.Parsing;
using FleetTwin.Battery;

namespace FleetTwin.Cli;

internal static class Program
{
    private const int BadInput = 1;
    private const int BadUsage = 2;
    private const int Interrupted = 130;

    // A server needs this long to checkpoint a large fleet after Ctrl+C or SIGTERM.
    private static readonly TimeSpan StopTimeout = TimeSpan.FromMinutes(2);

    private static async Task<int> Main(string[] args)
    {
        var root = new RootCommand("A live digital twin for battery fleets.");
        foreach (var command in FindCommands())
        {
            root.Subcommands.Add(command);
        }

        var parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0)
        {
            return ReportUsage(parsed);
        }

        try
        {
            return await parsed.InvokeAsync(new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = StopTimeout });
        }
        catch (OperationCanceledException)
        {
            return Interrupted;
        }
        catch (Exception error) when (error.GetBaseException() is BadInputException || error is BadInputException or IOException or UnauthorizedAccessException)
        {
            Console.Error.WriteLine($"fleettwin: {(error is AggregateException ? error.GetBaseException() : error).Message}");
            return BadInput;
        }
    }

    private static IEnumerable<Command> FindCommands() => typeof(Program).Assembly.GetTypes()
        .Where(type => type.IsClass && type.IsAssignableTo(typeof(ICliCommand)))
        .Select(Activator.CreateInstance)
        .OfType<ICliCommand>()
        .Select(command => command.Create())
        .OrderBy(command => command.Name, StringComparer.Ordinal);

    private static int ReportUsage(ParseResult parsed)
    {
        foreach (var error in parsed.Errors)
        {
            Console.Error.WriteLine($"fleettwin: {error.Message}");
        }

        var path = "";
        for (var result = parsed.CommandResult; result.Parent is CommandResult parent; result = parent)
        {
            path = $" {result.Command.Name}{path}";
        }

        Console.Error.WriteLine($"Try 'fleettwin{path} --help'.");
        return BadUsage;
    }
}
