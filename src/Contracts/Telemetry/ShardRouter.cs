using FleetTwin.Battery.Twins;
using FleetTwin.Contracts.Grains;

namespace FleetTwin.Contracts.Telemetry;

/// <summary>Takes telemetry to its pack's shard. Call <see cref="ConnectAsync"/> once the cluster is up, before anything is submitted.</summary>
internal sealed class ShardRouter(ShardDirectory directory) : ITelemetrySink
{
    private ShardSender[] senders = [];

    public async Task ConnectAsync() => senders = [.. (await directory.AllAsync()).Select(shard => new ShardSender(shard))];

    public Task<Refusal?> SubmitAsync(PackId pack, IReadOnlyList<Frame> frames, string source, CancellationToken cancellationToken)
    {
        if (senders.Length == 0)
        {
            return Task.FromException<Refusal?>(new UnavailableException("The server is still starting."));
        }

        if (frames.Count == 0)
        {
            return Task.FromResult<Refusal?>(null);
        }

        var cellCount = frames[0].Voltages.Length;
        if (cellCount == 0 || frames.Any(frame => frame.Voltages.Length != cellCount))
        {
            return Task.FromResult<Refusal?>(new Refusal("cell-count", "Every frame of a pack needs the same number of voltages, and at least one. Send null for a missing reading."));
        }

        var message = new Submission(pack, source, cellCount, frames.Count, FrameCodec.Encode(frames));
        return senders[ShardMap.ShardOf(pack.ToString(), senders.Length)].SendAsync(message).WaitAsync(cancellationToken);
    }

    public async Task RecordAsync(Rejection rejection, CancellationToken cancellationToken)
    {
        var shard = await directory.OfAsync($"{rejection.Fleet}/{rejection.Pack}");
        await Retry.CallAsync(() => shard.RecordAsync(rejection)).WaitAsync(cancellationToken);
    }
}
