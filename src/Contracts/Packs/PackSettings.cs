using FleetTwin.Battery.Limits;

namespace FleetTwin.Contracts.Packs;

/// <summary>What a user has set on a pack. Null takes the default.</summary>
public sealed record PackSettings
{
    /// <summary>A built-in or uploaded model's name. The default is the fleet's, then the server's, then a built-in that suits the voltages.</summary>
    public string? Model { get; init; }

    /// <summary>Cells in parallel at each series position.</summary>
    public int? Parallel { get; init; }

    /// <summary>The capacity of one series position when new. It takes precedence over <see cref="Parallel"/>.</summary>
    public double? CapacityAh { get; init; }

    public OperatingLimits? Limits { get; init; }

    /// <summary>A name for each cell, in order.</summary>
    public IReadOnlyList<string?>? Labels { get; init; }
}
