using FleetTwin.Battery.Twins;

namespace FleetTwin.Contracts.Fleets;

/// <summary>Totals over every pack that was asked about.</summary>
public sealed record FleetSummary
{
    public required int Packs { get; init; }

    public required long Cells { get; init; }

    /// <summary>Cell samples that twins have applied.</summary>
    public required long Samples { get; init; }

    /// <summary>Alerts that are not resolved, acknowledged ones included.</summary>
    public required int OpenAlerts { get; init; }

    /// <summary>The critical ones among them.</summary>
    public required int CriticalAlerts { get; init; }

    /// <summary>Frames no newer than their pack's last: duplicates and late arrivals.</summary>
    public required long LateFrames { get; init; }

    /// <summary>Averaged over about the last 15 seconds.</summary>
    public required double SamplesPerSecond { get; init; }

    /// <summary>How long the oldest acknowledged frame that is not in these figures has waited.</summary>
    public required double LagS { get; init; }

    public required IReadOnlyList<string> Fleets { get; init; }

    public required StatusCounts PacksByStatus { get; init; }

    public required StatusCounts CellsByStatus { get; init; }

    public required Distribution Soc { get; init; }

    public required Distribution Soh { get; init; }
}

public sealed record StatusCounts(long Learning, long Ok, long Warning, long Critical, long Stale)
{
    internal static StatusCounts From(ReadOnlySpan<long> counts) => new(
        counts[(int)CellStatus.Learning], counts[(int)CellStatus.Ok], counts[(int)CellStatus.Warning], counts[(int)CellStatus.Critical], counts[(int)CellStatus.Stale]);

    internal StatusCounts Plus(StatusCounts other) =>
        new(Learning + other.Learning, Ok + other.Ok, Warning + other.Warning, Critical + other.Critical, Stale + other.Stale);
}

/// <summary>Cells counted in equal bins that start at <paramref name="From"/>. The two end bins also hold what lies beyond them.</summary>
public sealed record Distribution(double From, double BinWidth, IReadOnlyList<long> Counts)
{
    internal Distribution Plus(Distribution other) => this with { Counts = [.. Counts.Zip(other.Counts, (a, b) => a + b)] };
}
