using System.IO.Compression;
using FleetTwin.Battery.Twins;
using nietras.SeparatedValues;

namespace FleetTwin.Lab.Simulation;

/// <summary>Writes frames as a Battery Data Format log, with numbered columns when there are several cells or probes.</summary>
internal static class SimulatedLogWriter
{
    /// <param name="path">Gzipped if it ends in <c>.gz</c>.</param>
    public static void Write(string path, IEnumerable<Frame> frames, CancellationToken cancellation)
    {
        using var file = File.Create(path);
        using Stream stream = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? new GZipStream(file, CompressionLevel.Fastest) : file;
        using var text = new StreamWriter(stream) { NewLine = "\n" };
        using var writer = Sep.New(',').Writer().To(text);
        string[]? voltageColumns = null;
        string[]? temperatureColumns = null;
        double? startS = null;
        foreach (var frame in frames)
        {
            cancellation.ThrowIfCancellationRequested();
            startS ??= frame.TimeS;
            voltageColumns ??= Columns(frame.Voltages.Length, "Voltage / V", "Cell");
            temperatureColumns ??= Columns(frame.Temperatures.Length, "Surface Temperature / degC", "Probe");
            using var row = writer.NewRow(CancellationToken.None);
            row["Test Time / s"].Format(Math.Round(frame.TimeS - startS.Value, 3));
            row["Current / A"].Format(frame.CurrentA);
            row[voltageColumns].Format<float>(frame.Voltages);
            row[temperatureColumns].Format<float>(frame.Temperatures);
        }
    }

    private static string[] Columns(int count, string quantity, string owner) =>
        count == 1 ? [quantity] : [.. Enumerable.Range(1, count).Select(number => $"{owner} {number} {quantity}")];
}
