namespace FleetTwin.Lab.Reports;

/// <summary>Thins a series to what a plot can show, without losing a spike or a gap wide enough to see.</summary>
internal static class Decimation
{
    /// <summary>Unbroken runs of the indices to draw: of each column its first, lowest, highest and last value.</summary>
    public static List<List<int>> Runs(PlotSeries series, int columns)
    {
        List<List<int>> runs = [];
        var broken = true;
        foreach (var (start, end) in Columns(series.X, columns))
        {
            var kept = Extremes(series, start, end);
            if (kept.Length > 0)
            {
                if (broken || kept[0] != start)
                {
                    runs.Add([]);
                }

                runs[^1].AddRange(kept);
            }

            broken = kept.Length == 0 || kept[^1] != end - 1;
        }

        return runs;
    }

    private static int[] Extremes(PlotSeries series, int start, int end)
    {
        int first = -1, lowest = -1, highest = -1, last = -1;
        for (var i = start; i < end; i++)
        {
            if (double.IsFinite(series.X[i]) && double.IsFinite(series.Y[i]) && double.IsFinite(series.Upper[i]))
            {
                first = first < 0 ? i : first;
                lowest = lowest < 0 || series.Y[i] < series.Y[lowest] ? i : lowest;
                highest = highest < 0 || series.Upper[i] > series.Upper[highest] ? i : highest;
                last = i;
            }
        }

        return first < 0 ? [] : [.. new[] { first, lowest, highest, last }.Distinct().Order()];
    }

    // A rising x is cut by position, so that uneven sampling costs no detail; any other is cut by count.
    private static IEnumerable<(int Start, int End)> Columns(IReadOnlyList<double> x, int columns)
    {
        var finite = x.Where(double.IsFinite);
        var (min, max) = (finite.FirstOrDefault(), finite.LastOrDefault());
        var byPosition = x.Count > columns && max > min && finite.Zip(finite.Skip(1)).All(pair => pair.First <= pair.Second);
        var (start, current) = (0, 0.0);
        for (var i = 0; i < x.Count; i++)
        {
            var column = Math.Floor(columns * (byPosition ? (x[i] - min) / (max - min) : (i + 0.5) / x.Count));
            if (double.IsFinite(column) && column != current)
            {
                if (i > start)
                {
                    yield return (start, i);
                }

                (start, current) = (i, column);
            }
        }

        if (x.Count > start)
        {
            yield return (start, x.Count);
        }
    }
}
