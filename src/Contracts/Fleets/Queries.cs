using FleetTwin.Battery.Drift;
using FleetTwin.Battery.Twins;

namespace FleetTwin.Contracts.Fleets;

/// <summary>A list's order. Each puts the worst first: the lowest SoH or SoC, the highest drift or temperature, the gravest status.</summary>
public enum SortKey
{
    Name,
    Soh,
    Soc,
    Drift,
    Temperature,
    Status,
}

/// <summary>Which page of a list to return, and of which packs.</summary>
public record ListQuery
{
    internal const int DefaultLimit = 100;
    internal const int MaxLimit = 1_000;

    public string? Fleet { get; init; }

    public string? Pack { get; init; }

    public int Limit { get; init; } = DefaultLimit;

    /// <summary>The <c>Next</c> of the page before.</summary>
    public string? Cursor { get; init; }
}

/// <summary>A page of packs or of cells.</summary>
public sealed record FleetQuery : ListQuery
{
    public CellStatus? Status { get; init; }

    /// <summary>Text that "FLEET/PACK" must contain, in any case.</summary>
    public string? Search { get; init; }

    public SortKey Sort { get; init; }

    /// <summary>Puts the best first. Items with no value stay last.</summary>
    public bool Reverse { get; init; }
}

/// <summary>A page of alerts: unresolved before resolved, then the gravest, then the newest.</summary>
public sealed record AlertQuery : ListQuery
{
    public int? Cell { get; init; }

    public AlertKind? Kind { get; init; }

    public AlertSeverity? Severity { get; init; }

    /// <summary>The states to include, or null for all.</summary>
    public IReadOnlyList<AlertState>? States { get; init; }
}
