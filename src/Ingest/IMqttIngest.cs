using FleetTwin.Battery.Drift;
using FleetTwin.Contracts;

namespace FleetTwin.Ingest;

/// <summary>The server's MQTT side: a broker of its own, or a client of the user's.</summary>
internal interface IMqttIngest : IAsyncDisposable
{
    /// <summary>Whether telemetry can arrive now.</summary>
    bool IsReady { get; }

    Task StartAsync(CancellationToken cancellationToken = default);

    /// <summary>Stops reading, and gives the messages in flight a few seconds to be stored and acknowledged.</summary>
    Task StopAsync(CancellationToken cancellationToken = default);

    /// <summary>Queues an alert for the pack's alert topic, at QoS 1. It never waits for a subscriber or for the network.</summary>
    Task PublishAlertAsync(PackId pack, Alert alert, CancellationToken cancellationToken = default);
}
