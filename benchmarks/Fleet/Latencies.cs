using System.Diagnostics;

namespace FleetTwin.Benchmarks.Fleet;

/// <summary>Durations, from any thread.</summary>
internal sealed class Latencies
{
    private readonly List<float> _milliseconds = [];

    public void AddSince(long timestamp)
    {
        lock (_milliseconds)
        {
            _milliseconds.Add((float)Stopwatch.GetElapsedTime(timestamp).TotalMilliseconds);
        }
    }

    public void Clear()
    {
        lock (_milliseconds)
        {
            _milliseconds.Clear();
        }
    }

    public override string ToString()
    {
        lock (_milliseconds)
        {
            _milliseconds.Sort();
            float At(double fraction) => _milliseconds[(int)Math.Ceiling(fraction * _milliseconds.Count) - 1];
            return _milliseconds.Count == 0 ? "none" : $"p50 {At(0.5):0.0} ms, p99 {At(0.99):0.0} ms, longest {At(1):0} ms, of {_milliseconds.Count:N0}";
        }
    }
}
