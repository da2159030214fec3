using System.Globalization;

namespace FleetTwin.Lab.Logs;

/// <summary>Reads the reference capacities in <c>NAME.capacity.csv</c>.</summary>
internal static class CapacityFile
{
    public static IReadOnlyList<ReferenceCapacity> Beside(string logPath)
    {
        var path = Path.ChangeExtension(logPath.EndsWith(".gz", StringComparison.Ordinal) ? logPath[..^3] : logPath, ".capacity.csv");
        return !File.Exists(path) ? [] : [.. File.ReadLines(path).Skip(1)
            .Select(line => Array.ConvertAll(line.Split(','), field => double.Parse(field, CultureInfo.InvariantCulture)))
            .Select(row => new ReferenceCapacity((int)row[0], row[1], row[2]))];
    }
}
