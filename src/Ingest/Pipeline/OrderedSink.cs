using FleetTwin.Battery.Twins;
using FleetTwin.Contracts;
using FleetTwin.Contracts.Telemetry;
using Microsoft.Extensions.Logging;

namespace FleetTwin.Ingest.Pipeline;

/// <summary>
/// Keeps each pack's order across failures and retries, by having at most one call per pack in the sink.
/// Messages that arrive meanwhile share the next call, and so its journal commit.
/// </summary>
internal sealed class OrderedSink(ITelemetrySink sink, ILogger logger, CancellationToken stopping)
{
    // Large enough to amortise a commit, and small enough not to hold up the other packs that share it.
    private const int MaxSamplesPerCall = 100_000;
    private const int FirstRetryMs = 100;
    private const int LongestRetryMs = 2_000;
    private const int WarningIntervalMs = 10_000;

    // A pack is listed while a call for it is in the sink.
    private readonly Dictionary<PackId, Queue<Entry>> _lanes = [];
    private long _nextWarningMs;

    /// <summary>Completes once the frames are durable or refused, and is cancelled when the sender is given up.</summary>
    public Task<Refusal?> SubmitAsync(Sender sender, PackId pack, IReadOnlyList<Frame> frames, string source)
    {
        var entry = new Entry(sender, frames, source);
        lock (_lanes)
        {
            if (_lanes.TryGetValue(pack, out var lane))
            {
                lane.Enqueue(entry);
                return entry.Outcome.Task;
            }

            _lanes.Add(pack, []);
        }

        _ = RunLaneAsync(pack, entry);
        return entry.Outcome.Task;
    }

    public async Task RecordAsync(Sender sender, Rejection rejection)
    {
        for (var attempt = 1; !stopping.IsCancellationRequested && !sender.GivenUp; attempt++)
        {
            try
            {
                await sink.RecordAsync(rejection, stopping).WaitAsync(stopping);
                return;
            }
            catch (Exception error)
            {
                sender.NoteFailure(attempt);
                await BackOffAsync(attempt, error);
            }
        }

        throw new OperationCanceledException();
    }

    private async Task RunLaneAsync(PackId pack, Entry first)
    {
        for (List<Entry>? batch = [first]; batch is not null; batch = TakeBatch(pack))
        {
            await DeliverAsync(pack, batch);
        }
    }

    private List<Entry>? TakeBatch(PackId pack)
    {
        lock (_lanes)
        {
            var lane = _lanes[pack];
            if (!lane.TryDequeue(out var first))
            {
                _lanes.Remove(pack);
                return null;
            }

            List<Entry> batch = [first];
            var samples = first.Samples;
            while (lane.TryPeek(out var next) && next.Continues(batch[^1]) && (samples += next.Samples) <= MaxSamplesPerCall)
            {
                batch.Add(lane.Dequeue());
            }

            return batch;
        }
    }

    private async Task DeliverAsync(PackId pack, List<Entry> batch)
    {
        for (var attempt = 1; DropAbandoned(batch); attempt++)
        {
            Refusal? refusal;
            try
            {
                var frames = batch is [var only] ? only.Frames : batch.SelectMany(entry => entry.Frames).ToArray();
                refusal = await sink.SubmitAsync(pack, frames, batch[0].Source, stopping).WaitAsync(stopping);
            }
            catch (Exception error)
            {
                batch.ForEach(entry => entry.Sender.NoteFailure(attempt));
                await BackOffAsync(attempt, error);
                continue;
            }

            foreach (var entry in batch)
            {
                if (refusal is null || batch.Count == 1)
                {
                    entry.Outcome.SetResult(refusal);
                }
                else
                {
                    // One message must not be refused for another's fault.
                    await DeliverAsync(pack, [entry]);
                }
            }

            return;
        }
    }

    /// <summary>Returns whether anything is left to deliver.</summary>
    private bool DropAbandoned(List<Entry> batch)
    {
        batch.RemoveAll(entry => (stopping.IsCancellationRequested || entry.Sender.GivenUp) && entry.Outcome.TrySetCanceled());
        return batch.Count > 0;
    }

    private async Task BackOffAsync(int attempt, Exception error)
    {
        var nowMs = Environment.TickCount64;
        if (!stopping.IsCancellationRequested && nowMs >= Volatile.Read(ref _nextWarningMs))
        {
            Volatile.Write(ref _nextWarningMs, nowMs + WarningIntervalMs);
            logger.StoreFailed(error.Message);
        }

        var delayMs = (int)Math.Min(FirstRetryMs * Math.Pow(2, attempt - 1), LongestRetryMs);
        await Task.Delay(delayMs, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private sealed record Entry(Sender Sender, IReadOnlyList<Frame> Frames, string Source)
    {
        public TaskCompletionSource<Refusal?> Outcome { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public int Samples => Frames.Count * Frames[0].Voltages.Length;

        public bool Continues(Entry previous) =>
            Source == previous.Source && Frames[0].Voltages.Length == previous.Frames[0].Voltages.Length && Frames[0].TimeS > previous.Frames[^1].TimeS;
    }
}
