using FleetTwin.Battery.Limits;
using FleetTwin.Battery.Twins;

namespace FleetTwin.Contracts.Packs;

/// <summary>A pack and its cells, after every acknowledged frame.</summary>
public sealed record PackReport
{
    public required string Fleet { get; init; }

    public required string Pack { get; init; }

    /// <summary>The newest frame's time.</summary>
    public DateTime? Time { get; init; }

    /// <summary>Frames applied.</summary>
    public long Frames { get; init; }

    /// <summary>The model in use. Null until a pack with no model has sent a frame.</summary>
    public string? Model { get; init; }

    /// <summary>True when nobody chose the model: it is a built-in that suits the voltages.</summary>
    public bool ModelAssumed { get; init; }

    public CellStatus Status { get; init; }

    public double? CurrentA { get; init; }

    /// <summary>The sum of the cells' voltages, with predictions in place of missing readings.</summary>
    public double? Voltage { get; init; }

    public PackHealth? Health { get; init; }

    public int OpenAlerts { get; init; }

    public required PackSettings Settings { get; init; }

    /// <summary>The limits in force, with every default filled in.</summary>
    public OperatingLimits? Limits { get; init; }

    public required IReadOnlyList<CellReport> Cells { get; init; }
}
