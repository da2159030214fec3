using System.Diagnostics;

namespace FleetTwin.Benchmarks.Fleet;

/// <summary>Durations, from any thread.</summary>
internal sealed class Latencies
{
    private readonly List<float> milliseconds = [];

    public void AddSince(long timestamp)
    {
        lock (milliseconds)
        {
            milliseconds.Add((float)Stopwatch.GetElapsedTime(timestamp).TotalMilliseconds);
        }
    }

    public void Clear()
    {
        lock (milliseconds)
        {
            milliseconds.Clear();
        }
    }

    public override string ToString()
    {
        lock (milliseconds)
        {
            milliseconds.Sort();
            float At(double fraction) => milliseconds[(int)Math.Ceiling(fraction * milliseconds.Count) - 1];
            return milliseconds.Count == 0 ? "none" : $"p50 {At(0.5):0.0} ms, p99 {At(0.99):0.0} ms, longest {At(1):0} ms, of {milliseconds.Count:N0}";
        }
    }
}
