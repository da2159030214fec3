using System.Globalization;
using FleetTwin.Battery;

namespace FleetTwin.Lab.Reproduction;

/// <summary>Reads the small two-column CSV files that hold speed schedules and reference curves.</summary>
internal static class NumberColumns
{
    private const int MaxBytes = 4 << 20;

    public static (double[] First, double[] Second) Read(string path, string firstName, string secondName)
    {
        var header = $"{firstName},{secondName}";
        if (!File.Exists(path) || new FileInfo(path).Length > MaxBytes)
        {
            throw new BadInputException($"{path} is missing, or larger than {MaxBytes >> 20} MB. It should be a CSV file with the columns {header}.");
        }

        var lines = File.ReadLines(path).Select((line, index) => (Number: index + 1, Fields: Fields(line))).Where(line => line.Fields.Any(field => field.Length > 0)).ToList();
        if (lines.Count < 3 || !lines[0].Fields.SequenceEqual([firstName, secondName], StringComparer.OrdinalIgnoreCase))
        {
            throw new BadInputException($"{path} must start with the line {header} and have at least two rows. Check that it is the right file.");
        }

        return (Column(0), Column(1));

        double[] Column(int column) =>
        [
            .. lines.Skip(1).Select(line =>
                line.Fields.Length == 2 && double.TryParse(line.Fields[column], CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
                    ? value
                    : throw new BadInputException($"{path}, line {line.Number}: a row must hold two numbers, with a point for the decimals. Fix the line.")),
        ];
    }

    private static string[] Fields(string line) => [.. line.Split(',').Select(field => field.Trim(' ', '\t', '"'))];
}
