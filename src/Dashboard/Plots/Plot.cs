using System.Text.Json.Serialization;

namespace FleetTwin.Dashboard.Plots;

/// <summary>A chart with one vertical axis, as <c>plot.js</c> draws it. Every text in it is shown as plain text.</summary>
/// <param name="Unit">The vertical axis's unit.</param>
public sealed record Plot(string Title, string Unit, IReadOnlyList<Series> Series)
{
    /// <summary>The horizontal axis's title. Null makes it a time axis, in Unix milliseconds.</summary>
    public string? XTitle { get; init; }

    public bool LogX { get; init; }

    public IReadOnlyList<double>? XRange { get; init; }

    /// <summary>The values to label on the horizontal axis, where the automatic ones would not do.</summary>
    public IReadOnlyList<Mark>? XTicks { get; init; }

    /// <summary>Horizontal lines: limits and thresholds.</summary>
    public IReadOnlyList<Mark> Levels { get; init; } = [];

    /// <summary>Vertical lines: events.</summary>
    public IReadOnlyList<Mark> Events { get; init; } = [];

    /// <summary>How to read the chart.</summary>
    [JsonIgnore]
    public string? Caption { get; init; }

    [JsonIgnore]
    public bool HasData => Series.Any(series => series.Y.Any(value => value is not null));
}

/// <param name="Y">Null leaves a gap. For a band, its upper edge.</param>
/// <param name="Low">A band's lower edge.</param>
public sealed record Series(string Name, Stroke Stroke, IReadOnlyList<double> X, IReadOnlyList<double?> Y, IReadOnlyList<double?>? Low = null);

public sealed record Mark(double At, string Label);

/// <summary>How a series is drawn. Lines differ in their dashes as well as their colours.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<Stroke>))]
public enum Stroke
{
    Solid,
    Dashed,
    Dotted,
    Band,
    Bars,
}
