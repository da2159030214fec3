using FleetTwin.Lab.Reports;

namespace FleetTwin.Lab.Reproduction;

/// <summary>What one part of the reproduction found.</summary>
internal sealed record PartResult
{
    public required string Title { get; init; }

    /// <summary>The outcome in a sentence, made from the figures.</summary>
    public required string Finding { get; init; }

    public required string Method { get; init; }

    /// <summary>Where the cell, the load or the method is not the paper's.</summary>
    public IReadOnlyList<string> Differences { get; init; } = [];

    public required IReadOnlyList<ResultTable> Tables { get; init; }

    public IReadOnlyList<LinePlot> Plots { get; init; } = [];

    /// <summary>Who made the data that the part read.</summary>
    public IReadOnlyList<string> Credits { get; init; } = [];
}
