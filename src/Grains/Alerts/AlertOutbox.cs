using FleetTwin.Battery.Drift;
using FleetTwin.Grains.Persistence;
using Microsoft.Extensions.Logging;

namespace FleetTwin.Grains.Alerts;

/// <summary>
/// A shard's changed alerts on their way out, in order, with a queue for each destination so that one that is down holds up no other.
/// It is stored with the index that the changes were found against, so after a crash a change is sent again and never lost.
/// </summary>
internal sealed partial class AlertOutbox(IEnumerable<IAlertDestination> destinations, TimeProvider time, ILogger logger)
{
    // Days of a shard's alerts. Past it the oldest is dropped, and the API still has it.
    private const int MaxWaiting = 5_000;

    private static readonly TimeSpan FirstRetry = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestRetry = TimeSpan.FromMinutes(1);

    private readonly Line[] _lines = [.. destinations.Select(destination => new Line(destination))];

    public long Revision { get; private set; }

    public void Add(Alert alert)
    {
        foreach (var line in _lines.Where(line => line.Destination.Wants(alert)))
        {
            if (line.Waiting.Count >= MaxWaiting)
            {
                var dropped = line.Waiting.Dequeue();
                LogDropped(logger, dropped.Id, line.Destination.Name);
            }

            line.Waiting.Enqueue(alert);
        }
    }

    /// <summary>Starts sending on each line that has something to send and is not already at it.</summary>
    public void Send(CancellationToken cancellationToken)
    {
        foreach (var line in _lines.Where(line => line.Waiting.Count > 0 && line.Sending.IsCompleted))
        {
            line.Sending = SendAllAsync(line, cancellationToken);
        }
    }

    public void Write(BinaryWriter writer) => writer.WriteList(_lines, line =>
    {
        writer.Write(line.Destination.Name);
        writer.WriteList(line.Waiting, writer.WriteAlert);
    });

    public void Read(BinaryReader reader)
    {
        foreach (var (name, alerts) in reader.ReadList(() => (reader.ReadString(), reader.ReadList(reader.ReadAlert))))
        {
            if (Array.Find(_lines, line => line.Destination.Name == name) is { } line)
            {
                Array.ForEach(alerts, line.Waiting.Enqueue);
            }
        }
    }

    private async Task SendAllAsync(Line line, CancellationToken cancellationToken)
    {
        var pause = FirstRetry;
        while (!cancellationToken.IsCancellationRequested && line.Waiting.TryPeek(out var alert))
        {
            try
            {
                await Task.Run(() => line.Destination.SendAsync(alert, cancellationToken), cancellationToken);
                if (ReferenceEquals(line.Waiting.Peek(), alert))
                {
                    line.Waiting.Dequeue();
                }

                Revision++;
                pause = FirstRetry;
            }
            catch (Exception error) when (!cancellationToken.IsCancellationRequested)
            {
                LogRetry(logger, alert.Id, line.Destination.Name, error.Message, pause.TotalSeconds);
                await Task.Delay(pause, time, cancellationToken);
                pause = 2 * pause < LongestRetry ? 2 * pause : LongestRetry;
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "Alert {AlertId} did not reach {Destination}: {Cause} Next try in {PauseS} s.")]
    private static partial void LogRetry(ILogger logger, string alertId, string destination, string cause, double pauseS);

    [LoggerMessage(LogLevel.Error, "Alert {AlertId} will not be sent to {Destination}, which has too many alerts waiting.")]
    private static partial void LogDropped(ILogger logger, string alertId, string destination);

    private sealed class Line(IAlertDestination destination)
    {
        public IAlertDestination Destination => destination;

        public Queue<Alert> Waiting { get; } = new();

        public Task Sending { get; set; } = Task.CompletedTask;
    }
}
