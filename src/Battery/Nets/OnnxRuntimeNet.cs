using System.Runtime.InteropServices;
using Microsoft.ML.OnnxRuntime;

namespace FleetTwin.Battery.Nets;

/// <summary>
/// A net run by ONNX Runtime, for graphs that the kernel does not cover. A call costs microseconds and allocates.
/// Models are shared and have no owner, so the session's native memory is left to its finalizer.
/// </summary>
internal sealed partial class OnnxRuntimeNet : INet
{
    private const string TelemetryVariable = "ORT_DISABLE_TELEMETRY";

    private readonly InferenceSession _session;
    private readonly RunOptions _runOptions;
    private readonly long[] _shape;

    // The runtime reports to its maker unless told otherwise before it loads, and .NET's own environment does not reach native code on Unix.
    static OnnxRuntimeNet()
    {
        Environment.SetEnvironmentVariable(TelemetryVariable, "1");
        if (!OperatingSystem.IsWindows() && SetEnv(TelemetryVariable, "1", overwrite: 1) != 0)
        {
            throw new InvalidOperationException("ONNX Runtime's telemetry could not be switched off, so it was not loaded.");
        }

        OrtEnv.Instance().DisableTelemetryEvents();
    }

    private OnnxRuntimeNet(InferenceSession session, RunOptions runOptions, int inputCount)
    {
        (_session, _runOptions, InputCount) = (session, runOptions, inputCount);
        _shape = [1, inputCount];
    }

    public int InputCount { get; }

    /// <exception cref="OnnxRuntimeException">The runtime cannot load the graph.</exception>
    public static OnnxRuntimeNet Load(byte[] onnx, int inputCount)
    {
        // One thread, since the callers are already spread over the cores; and no log, since errors come back as exceptions.
        using var options = new SessionOptions { IntraOpNumThreads = 1, InterOpNumThreads = 1, LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL };
        return new OnnxRuntimeNet(new InferenceSession(onnx, options), new RunOptions { LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL }, inputCount);
    }

    /// <summary>NaN if the graph fails on these inputs.</summary>
    public float Evaluate(ReadOnlySpan<float> inputs)
    {
        try
        {
            return Run(inputs) is [var output] ? output : float.NaN;
        }
        catch (OnnxRuntimeException)
        {
            return float.NaN;
        }
    }

    /// <summary>All that the graph gives for one row.</summary>
    public float[] Run(ReadOnlySpan<float> inputs)
    {
        using var input = OrtValue.CreateTensorValueFromMemory(inputs.ToArray(), _shape);
        using var outputs = _session.Run(_runOptions, _session.InputNames, [input], _session.OutputNames);
        return outputs[0].GetTensorDataAsSpan<float>().ToArray();
    }

    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetEnv(string name, string value, int overwrite);
}
