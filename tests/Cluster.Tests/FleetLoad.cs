using FleetTwin.Battery.Twins;
using FleetTwin.Server.Tests.Helpers;

namespace FleetTwin.Cluster.Tests;

/// <summary>Simulated packs that publish all the time, and send each message again until the broker acknowledges it.</summary>
internal sealed class FleetLoad : IDisposable
{
    public const string Fleet = "faults";

    private const int PackCount = 16;
    private const int MaxRounds = 100_000;

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);

    private readonly CancellationTokenSource _stop = new(TimeSpan.FromHours(3));
    private readonly Task _running;

    public FleetLoad(int brokerPort) => _running = Task.Run(() => RunAsync(brokerPort));

    /// <summary>The acknowledged frames of each pack. Read them after <see cref="StopAsync"/>.</summary>
    public Dictionary<string, List<Frame>> Sent { get; } = Enumerable.Range(1, PackCount).ToDictionary(pack => $"p{pack}", _ => new List<Frame>());

    public Task StopAsync()
    {
        _stop.Cancel();
        return _running.WaitAsync(Eventually.Deadline);
    }

    public void Dispose()
    {
        _stop.Cancel();
        _stop.Dispose();
    }

    private async Task RunAsync(int brokerPort)
    {
        using var publisher = new StockPublisher(brokerPort);
        var packs = Sent.Select((pack, i) => (Name: pack.Key, Frames: pack.Value, Cells: Payloads.Pack(cells: 8, seed: i + 1))).ToList();
        for (var round = 0; round < MaxRounds && !_stop.IsCancellationRequested; round++)
        {
            foreach (var (name, frames, cells) in packs)
            {
                var message = cells.Take(2);
                await Eventually.HoldsAsync("the broker to acknowledge", () => publisher.TryPublishAsync(StockPublisher.TopicOf(Fleet, name), Payloads.Json(message)));
                frames.AddRange(message);
            }

            await Task.Delay(Interval);
        }
    }
}
