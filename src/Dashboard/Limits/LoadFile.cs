using System.Globalization;
using System.Text.RegularExpressions;
using FleetTwin.Battery;
using FleetTwin.Battery.Limits;
using nietras.SeparatedValues;

namespace FleetTwin.Dashboard.Limits;

/// <summary>Reads a load from CSV: a column of durations or of times, and one of currents or of powers.</summary>
internal static partial class LoadFile
{
    private const int MaxQuoted = 40;
    private const int MaxLinesAboveHeader = 50;
    private const string Layout = "A line at the top must name a column \"Duration / s\" or \"Time / s\", and a column \"Current / A\" or \"Power / W\".";

    private static readonly Dictionary<string, double> Seconds = new() { [""] = 1, ["s"] = 1, ["sec"] = 1, ["seconds"] = 1, ["ms"] = 1e-3, ["min"] = 60, ["h"] = 3600 };
    private static readonly Dictionary<string, double> Amperes = new() { [""] = 1, ["a"] = 1, ["amps"] = 1, ["ma"] = 1e-3 };

    // No "mw": a header's case cannot be trusted to tell milliwatts from megawatts.
    private static readonly Dictionary<string, double> Watts = new() { [""] = 1, ["w"] = 1, ["watts"] = 1, ["kw"] = 1e3 };

    /// <summary>With times, a row's load lasts from the row before, so the first row only marks the start.</summary>
    /// <exception cref="BadInputException">The file cannot be understood.</exception>
    public static IReadOnlyList<LoadStep> Read(byte[] bytes, string name)
    {
        using var text = new StreamReader(new MemoryStream(bytes), detectEncodingFromByteOrderMarks: true);
        var (rows, separator) = Split(text.ReadToEnd(), name);
        var header = rows.Count > 0 ? rows[0].Fields : [];
        var (durations, currents) = (Find(header, Seconds, "duration"), Find(header, Amperes, "current"));
        if (ColumnsOf(header) is not ({ } times, { } loads))
        {
            throw new BadInputException($"{name}: {Layout}");
        }

        var steps = new List<LoadStep>();
        double? previousS = null;
        foreach (var row in rows.Skip(1))
        {
            var (timeS, load) = (NumberIn(row, times), NumberIn(row, loads));
            var durationS = durations is null ? timeS - (previousS ?? timeS) : timeS;
            previousS = timeS;
            if (durationS < 0)
            {
                throw new BadInputException($"{name}, line {row.Line}: {(durations is null ? "the time goes back. Put the rows in order." : "the duration is negative. Give 0 or more.")}");
            }

            if (durationS > 0)
            {
                steps.Add(currents is null ? new LoadStep(durationS, PowerW: load) : new LoadStep(durationS, CurrentA: load));
            }
        }

        return steps.Count > 0 ? steps : throw new BadInputException($"{name} holds no load. It needs a row with a duration, or two rows with different times.");

        double NumberIn(Row row, Column column)
        {
            var field = row.Fields.ElementAtOrDefault(column.Index) ?? "";
            var ambiguous = separator != ';' && Thousands().IsMatch(field);
            if (!ambiguous && double.TryParse(field.Replace(',', '.').Replace('−', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value))
            {
                return value * column.Scale;
            }

            var problem = ambiguous ? "could have a decimal comma or a thousands separator. Write it with a decimal point" : "is not a number. Fix the value";
            throw new BadInputException($"{name}, line {row.Line}: \"{field[..Math.Min(field.Length, MaxQuoted)]}\" in column \"{header[column.Index]}\" {problem}.");
        }
    }

    private static (Column? Times, Column? Loads) ColumnsOf(string[] header) => (
        Find(header, Seconds, "duration", "testtime", "unixtime", "time"),
        Find(header, Amperes, "current") ?? Find(header, Watts, "power"));

    private static bool IsHeader(string[] fields) => ColumnsOf(fields) is ({ }, { });

    /// <summary>What separates the names in the first line that has both columns. Titles and notes may stand above it.</summary>
    private static char? FindSeparator(string text) => (
        from line in text.Split(['\r', '\n'], MaxLinesAboveHeader + 1, StringSplitOptions.RemoveEmptyEntries).Take(MaxLinesAboveHeader)
        from separator in ";\t,|"
        where IsHeader(line.Split(separator))
        select (char?)separator).FirstOrDefault();

    private static (List<Row> Rows, char Separator) Split(string text, string name)
    {
        var separator = FindSeparator(text) ?? throw new BadInputException($"{name}: {Layout}");
        var rows = new List<Row>();
        try
        {
            using var reader = Sep.New(separator).Reader(options => options with { HasHeader = false, Unescape = true, DisableColCountCheck = true }).FromText(text);
            foreach (var row in reader)
            {
                var fields = Array.ConvertAll(row[..].ToStringsArray(), field => field.Trim());
                if (rows.Count > 0 ? fields.Any(field => field.Length > 0) : IsHeader(fields))
                {
                    rows.Add(new Row(row.LineNumberFrom, fields));
                }
            }
        }
        catch (Exception error) when (error is InvalidDataException or NotSupportedException)
        {
            throw new BadInputException($"{name} is not a CSV file. {Layout}", error);
        }

        // A row that is longer than the header has a decimal comma among commas, and its values would shift columns.
        return rows.Find(row => row.Fields.Skip(rows[0].Fields.Length).Any(field => field.Length > 0)) is { } overlong
            ? throw new BadInputException($"{name}, line {overlong.Line}: there are more values than columns. {Layout} Numbers need a decimal point.")
            : (rows, separator);
    }

    private static Column? Find(string[] header, Dictionary<string, double> units, params string[] quantities) => (
        from quantity in quantities
        from column in header.Index()
        let word = string.Concat(column.Item.Where(char.IsLetter)).ToLowerInvariant()
        where word.StartsWith(quantity, StringComparison.Ordinal) && units.ContainsKey(word[quantity.Length..])
        select new Column(column.Index, units[word[quantity.Length..]])).FirstOrDefault();

    [GeneratedRegex(@"^[-+]?[1-9]\d{0,2},\d{3}$")]
    private static partial Regex Thousands();

    private sealed record Row(int Line, string[] Fields);

    private sealed record Column(int Index, double Scale);
}
