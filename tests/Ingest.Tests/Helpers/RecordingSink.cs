using FleetTwin.Battery.Twins;
using FleetTwin.Contracts;
using FleetTwin.Contracts.Telemetry;

namespace FleetTwin.Ingest.Tests.Helpers;

/// <summary>Stands in for the grains: applies rising frames, checks the cell count, and can be held or made to fail.</summary>
internal sealed class RecordingSink : ITelemetrySink
{
    private readonly Lock _gate = new();
    private readonly Dictionary<string, List<Frame>> _applied = [];
    private readonly List<Rejection> _rejections = [];
    private TaskCompletionSource? _hold;
    private int _calls;

    /// <summary>Given the call's number, from 1.</summary>
    public Func<int, bool> Fails { get; set; } = _ => false;

    public int Calls => Volatile.Read(ref _calls);

    public string? LastSource { get; private set; }

    public Rejection[] Rejections => Locked(_rejections.ToArray);

    public string[] Packs => Locked(() => _applied.Keys.Order(StringComparer.Ordinal).ToArray());

    public Frame[] Frames(string pack) => Locked(() => _applied.GetValueOrDefault(pack)?.ToArray() ?? []);

    public async Task<Frame[]> WaitForFramesAsync(string pack, int count)
    {
        await Eventually.HoldsAsync($"{count} frames of {pack}", () => Frames(pack).Length >= count);
        return Frames(pack);
    }

    public async Task<Rejection> WaitForRejectionAsync()
    {
        await Eventually.HoldsAsync("a rejection", () => Rejections.Length > 0);
        return Rejections[0];
    }

    public void Hold() => _hold = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);

    public void Release() => _hold?.TrySetResult();

    public async Task<Refusal?> SubmitAsync(PackId pack, IReadOnlyList<Frame> frames, string source, CancellationToken cancellationToken)
    {
        var call = Interlocked.Increment(ref _calls);
        await (_hold?.Task ?? Task.CompletedTask);
        lock (_gate)
        {
            if (Fails(call))
            {
                throw new IOException("The store is away.");
            }

            var known = _applied.GetValueOrDefault(pack.ToString()) ?? [];
            if (known.Count > 0 && known[0].Voltages.Length != frames[0].Voltages.Length)
            {
                return new Refusal("cell-count", "The pack has another number of cells.");
            }

            foreach (var frame in frames.Where(frame => known.Count == 0 || frame.TimeS > known[^1].TimeS))
            {
                known.Add(frame);
            }

            (_applied[pack.ToString()], LastSource) = (known, source);
            return null;
        }
    }

    public Task RecordAsync(Rejection rejection, CancellationToken cancellationToken)
    {
        lock (_gate)
        {
            _rejections.Add(rejection);
        }

        return Task.CompletedTask;
    }

    private T Locked<T>(Func<T> read)
    {
        lock (_gate)
        {
            return read();
        }
    }
}
