using FleetTwin.Battery.Drift;
using FleetTwin.Contracts.Alerts;
using FleetTwin.Grains.Alerts;
using FleetTwin.Ingest;

namespace FleetTwin.Silo.Notifications;

/// <summary>Publishes alerts on their pack's topic. While the broker is away they stay in the shard's outbox, which survives a restart.</summary>
internal sealed class MqttAlerts(IMqttIngest mqtt) : IAlertDestination
{
    public string Name => "mqtt";

    public bool Wants(Alert alert) => true;

    public Task SendAsync(Alert alert, CancellationToken cancellationToken) =>
        mqtt.IsReady ? mqtt.PublishAlertAsync(AlertId.PackOf(alert.Id), alert, cancellationToken) : throw new IOException("The MQTT broker is not connected.");
}
