using FleetTwin.Battery.Twins;

namespace FleetTwin.Contracts.Fleets;

/// <summary>A pack as fleet lists show it.</summary>
public sealed record PackSummary
{
    public required string Fleet { get; init; }

    public required string Pack { get; init; }

    /// <summary>The newest frame's time.</summary>
    public DateTime? Time { get; init; }

    /// <summary>When the newest frame arrived.</summary>
    public DateTime? ReceivedAt { get; init; }

    public long Frames { get; init; }

    /// <summary>Frames no newer than the pack's last: duplicates and late arrivals.</summary>
    public long LateFrames { get; init; }

    public int CellCount { get; init; }

    public string? Model { get; init; }

    public CellStatus Status { get; init; }

    public double? Soc { get; init; }

    /// <summary>The weakest cell's SoH.</summary>
    public double? Soh { get; init; }

    public double? SohSigma { get; init; }

    /// <summary>The highest drift score of its cells.</summary>
    public double? Drift { get; init; }

    /// <summary>The hottest cell's temperature.</summary>
    public double? Temperature { get; init; }

    public double? CurrentA { get; init; }

    public int OpenAlerts { get; init; }
}
