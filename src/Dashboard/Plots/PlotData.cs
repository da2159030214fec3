using FleetTwin.Dashboard.Display;

namespace FleetTwin.Dashboard.Plots;

/// <summary>Makes series from a list of points that share their horizontal positions.</summary>
internal sealed class PlotData<T>(IReadOnlyList<T> points, Func<T, double> position)
{
    // Finer than any sensor, and much shorter on the wire than a double in full.
    private const int Decimals = 5;

    private readonly double[] _x = [.. points.Select(position)];

    public Series Line(string name, Func<T, double?> value, Stroke stroke = Stroke.Solid) => new(name, stroke, _x, Column(value));

    public Series Band(string name, Func<T, double?> low, Func<T, double?> high) => new(name, Stroke.Band, _x, Column(high), Column(low));

    public Series Uncertainty(string name, Func<T, double?> centre, Func<T, double?> sigma) =>
        Band($"{name} (±{Show.Sigmas}σ)", point => centre(point) - (Show.Sigmas * sigma(point)), point => centre(point) + (Show.Sigmas * sigma(point)));

    private double?[] Column(Func<T, double?> value) =>
        [.. points.Select(value).Select(y => y is { } known && double.IsFinite(known) ? Math.Round(known, Decimals) : (double?)null)];
}
