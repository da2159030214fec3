using FleetTwin.Battery.Drift;

namespace FleetTwin.Grains.Alerts;

/// <summary>Somewhere that changed alerts are sent.</summary>
internal interface IAlertDestination
{
    /// <summary>Identifies it in stored outboxes and in logs, so it is stable and holds no secret.</summary>
    string Name { get; }

    bool Wants(Alert alert);

    /// <summary>Throws if the alert should be sent again later.</summary>
    Task SendAsync(Alert alert, CancellationToken cancellationToken);
}
