using System.Globalization;
using System.IO.Compression;
using System.IO.Enumeration;
using FleetTwin.Battery;
using FleetTwin.Battery.Twins;

namespace FleetTwin.Lab.Logs;

/// <summary>Streams the rows of a measurement file.</summary>
internal sealed class LogReader : IDisposable
{
    private readonly StreamReader _text;
    private readonly int _time;
    private readonly int _current;
    private readonly int[] _voltages;
    private readonly int[] _temperatures;
    private readonly int[] _cycle;
    private readonly double _sign;

    private LogReader(string path, LogOptions options)
    {
        Name = Path.GetFileName(path);
        Stream file = File.OpenRead(path);
        _text = new StreamReader(path.EndsWith(".gz", StringComparison.Ordinal) ? new GZipStream(file, CompressionMode.Decompress) : file);
        var header = (_text.ReadLine() ?? "").Split(',');
        var map = (options.Map ?? "").Split(',', StringSplitOptions.RemoveEmptyEntries).Select(part => part.Split('=')).ToDictionary(part => part[0], part => part[^1]);
        int[] Find(string role, string names) =>
            [.. Enumerable.Range(0, header.Length).Where(i => map.GetValueOrDefault(role, names).Split('+').Any(name => FileSystemName.MatchesSimpleExpression(name, header[i])))];
        int[] Require(string role, string names) => Find(role, names) is { Length: > 0 } found ? found : throw new BadInputException($"{Name}: no {role} column. Name it with --map.");
        _time = Require("time", "Test Time / s+test_time_second+tboxTime")[0];
        _current = Require("current", "Current / A+current_ampere+BMSBatteryCurrent")[0];
        _voltages = Require("voltage", "Voltage / V+voltage_volt+V_*");
        _temperatures = Find("temperature", "Surface Temperature / degC+surface_temperature_celsius+BMSProbeTempMax+BMSProbeTempMin");
        _cycle = Find("cycle", "Cycle Count / 1+cycle_count");
        _sign = options.DischargePositive ? -1 : 1;
        CellLabels = [.. _voltages.Select(i => header[i])];
    }

    /// <summary>The file's name, without its folder.</summary>
    public string Name { get; }

    public string Format { get; } = "bdf";

    /// <summary>The name of each cell's column.</summary>
    public IReadOnlyList<string?> CellLabels { get; }

    /// <summary>The wall time of test time 0, where the file has one.</summary>
    public double? StartUnixS { get; private set; }

    /// <summary>Complete once every row has been read.</summary>
    public IReadOnlyList<string> Warnings { get; } = [];

    public static LogReader Open(string path, LogOptions? options = null) => new(path, options ?? LogOptions.Default);

    /// <summary>The rows, once.</summary>
    public IEnumerable<LogRow> ReadRows()
    {
        var timeS = double.MinValue;
        while (_text.ReadLine() is { } line)
        {
            var fields = line.Split(',');
            double Number(int i) => double.TryParse(fields[i], CultureInfo.InvariantCulture, out var value) ? value : double.NaN;
            var stamp = Number(_time);
            if (double.IsNaN(stamp))
            {
                stamp = UnixTime.ToSeconds(DateTime.Parse(fields[_time], CultureInfo.InvariantCulture));
                stamp -= StartUnixS ??= stamp;
            }

            timeS = Math.Max(timeS, stamp);
            if (!double.IsNaN(Number(_current)))
            {
                var frame = new Frame(timeS, _sign * Number(_current), [.. _voltages.Select(Number).Select(v => v is > 0 and < 5.5 ? (float)v : float.NaN)], [.. _temperatures.Select(i => (float)Number(i))]);
                yield return new LogRow(frame, _cycle.Length > 0 ? (int)Number(_cycle[0]) : null);
            }
        }
    }

    public void Dispose() => _text.Dispose();
}
