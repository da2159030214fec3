using FleetTwin.Battery.Twins;
using FleetTwin.Contracts;
using FleetTwin.Contracts.Telemetry;

namespace FleetTwin.Ingest.Tests.Helpers;

/// <summary>Stands in for the grains: applies rising frames, checks the cell count, and can be held or made to fail.</summary>
internal sealed class RecordingSink : ITelemetrySink
{
    private readonly Lock gate = new();
    private readonly Dictionary<string, List<Frame>> applied = [];
    private readonly List<Rejection> rejections = [];
    private TaskCompletionSource? hold;
    private int calls;

    /// <summary>Given the call's number, from 1.</summary>
    public Func<int, bool> Fails { get; set; } = _ => false;

    public int Calls => Volatile.Read(ref calls);

    public string? LastSource { get; private set; }

    public Rejection[] Rejections => Locked(rejections.ToArray);

    public string[] Packs => Locked(() => applied.Keys.Order(StringComparer.Ordinal).ToArray());

    public Frame[] Frames(string pack) => Locked(() => applied.GetValueOrDefault(pack)?.ToArray() ?? []);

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

    public void Hold() => hold = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);

    public void Release() => hold?.TrySetResult();

    public async Task<Refusal?> SubmitAsync(PackId pack, IReadOnlyList<Frame> frames, string source, CancellationToken cancellationToken)
    {
        var call = Interlocked.Increment(ref calls);
        await (hold?.Task ?? Task.CompletedTask);
        lock (gate)
        {
            if (Fails(call))
            {
                throw new IOException("The store is away.");
            }

            var known = applied.GetValueOrDefault(pack.ToString()) ?? [];
            if (known.Count > 0 && known[0].Voltages.Length != frames[0].Voltages.Length)
            {
                return new Refusal("cell-count", "The pack has another number of cells.");
            }

            foreach (var frame in frames.Where(frame => known.Count == 0 || frame.TimeS > known[^1].TimeS))
            {
                known.Add(frame);
            }

            (applied[pack.ToString()], LastSource) = (known, source);
            return null;
        }
    }

    public Task RecordAsync(Rejection rejection, CancellationToken cancellationToken)
    {
        lock (gate)
        {
            rejections.Add(rejection);
        }

        return Task.CompletedTask;
    }

    private T Locked<T>(Func<T> read)
    {
        lock (gate)
        {
            return read();
        }
    }
}
