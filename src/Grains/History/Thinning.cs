namespace FleetTwin.Grains.History;

/// <summary>Thins a series for a plot without hiding its spikes.</summary>
internal static class Thinning
{
    /// <summary>Keeps the last point and, from each stretch, those where each of the measures is lowest and highest.</summary>
    public static IReadOnlyList<T> Thin<T>(IReadOnlyList<T> points, int limit, Func<T, double?>[] measures)
    {
        if (points.Count <= limit)
        {
            return points;
        }

        var stretches = (limit - 1) / (2 * measures.Length);
        var kept = new SortedSet<int> { points.Count - 1 };
        for (var stretch = 0L; stretch < stretches; stretch++)
        {
            var start = (int)(stretch * points.Count / stretches);
            var indexes = Enumerable.Range(start, (int)((stretch + 1) * points.Count / stretches) - start);
            foreach (var measure in measures)
            {
                kept.Add(indexes.MinBy(i => measure(points[i]) ?? double.PositiveInfinity));
                kept.Add(indexes.MaxBy(i => measure(points[i]) ?? double.NegativeInfinity));
            }
        }

        return [.. kept.Select(i => points[i])];
    }
}
