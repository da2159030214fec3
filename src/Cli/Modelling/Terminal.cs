using Spectre.Console;

namespace FleetTwin.Cli.Modelling;

/// <summary>Tables on standard output; warnings and progress on standard error.</summary>
internal static class Terminal
{
    public static void Warn(string message) => Console.Error.WriteLine($"warning: {Printable(message)}");

    /// <summary>A file's text must not steer the terminal.</summary>
    public static string Printable(string text) => string.Concat(text.Select(character => char.IsControl(character) ? ' ' : character));

    /// <summary>Plain columns, so that the output can be cut and searched.</summary>
    public static void Table(IEnumerable<IReadOnlyList<string>> rows, Func<int, bool> isNumeric)
    {
        var lines = rows.Select(row => row.Select(Printable).ToArray()).ToList();
        var widths = lines[0].Select((_, column) => lines.Max(line => line[column].Length)).ToArray();
        foreach (var line in lines)
        {
            Console.WriteLine(string.Join("  ", line.Select((cell, column) => isNumeric(column) ? cell.PadLeft(widths[column]) : cell.PadRight(widths[column]))).TrimEnd());
        }
    }

    /// <summary>Runs work that reports its stage and the share of it done: a bar for each stage on a terminal, else a line for each.</summary>
    public static T WithProgress<T>(Func<Action<string, double>, T> work)
    {
        if (Console.IsErrorRedirected)
        {
            var stages = new HashSet<string>();
            return work((stage, _) => Console.Error.Write(stages.Add(stage) ? $"{stage}...{Environment.NewLine}" : ""));
        }

        var console = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error) });
        return console.Progress().Start(context =>
        {
            var bars = new Dictionary<string, ProgressTask>();
            return work((stage, share) => (bars.GetValueOrDefault(stage) ?? (bars[stage] = context.AddTask(Markup.Escape(stage), maxValue: 1))).Value = share);
        });
    }
}
