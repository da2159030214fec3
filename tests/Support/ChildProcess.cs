using System.Diagnostics;
using System.Globalization;
using System.Text;

namespace FleetTwin.Support;

/// <summary>A process that a test started. Its output is kept, and it dies with the test.</summary>
public sealed class ChildProcess : IDisposable
{
    private readonly Process process;
    private readonly StringBuilder output = new();
    private readonly StringBuilder error = new();

    public ChildProcess(string program, IEnumerable<string> arguments, IReadOnlyDictionary<string, string>? environment = null, string? workingFolder = null)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true, WorkingDirectory = workingFolder };
        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        process = new Process { StartInfo = start };
        process.OutputDataReceived += (_, line) => Append(output, line.Data);
        process.ErrorDataReceived += (_, line) => Append(error, line.Data);
        process.Start();
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public int Id => process.Id;

    public bool HasExited => process.HasExited;

    public string Output => Read(output);

    public string Error => Read(error);

    public async Task<ProcessResult> WaitAsync(TimeSpan? deadline = null)
    {
        await process.WaitForExitAsync().WaitAsync(deadline ?? Eventually.Deadline);
        return new ProcessResult(process.ExitCode, Output, Error);
    }

    /// <summary>The same as <c>kill -9</c>.</summary>
    public void Kill()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
    }

    /// <summary>Sends a signal by name: TERM, STOP or CONT.</summary>
    public void Signal(string name)
    {
        using var kill = Process.Start("sh", ["-c", "kill -s \"$0\" \"$1\"", name, Id.ToString(CultureInfo.InvariantCulture)]);
        kill.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }

    private static void Append(StringBuilder text, string? line)
    {
        lock (text)
        {
            text.Append(line).Append(line is null ? "" : "\n");
        }
    }

    private static string Read(StringBuilder text)
    {
        lock (text)
        {
            return text.ToString();
        }
    }
}

public sealed record ProcessResult(int ExitCode, string Output, string Error);
