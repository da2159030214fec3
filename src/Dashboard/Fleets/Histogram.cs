using FleetTwin.Contracts.Fleets;
using FleetTwin.Dashboard.Plots;

namespace FleetTwin.Dashboard.Fleets;

internal static class Histogram
{
    // Empty bins to keep on either side, so that a tight fleet does not show as one wide block.
    private const int MarginBins = 3;

    /// <summary>A distribution of fractions, in percent, without the empty stretches at its ends.</summary>
    public static Plot Of(string title, string axis, Distribution distribution)
    {
        var filled = distribution.Counts.Index().Where(bin => bin.Item > 0).Select(bin => bin.Index).DefaultIfEmpty().ToList();
        var bins = distribution.Counts.Index().Where(bin => bin.Index >= filled[0] - MarginBins && bin.Index <= filled[^1] + MarginBins).ToList();
        var data = new PlotData<(int Index, long Count)>(bins, bin => Math.Round(100 * (distribution.From + ((bin.Index + 0.5) * distribution.BinWidth)), 3));
        return new Plot(title, "cells", [data.Line("Cells", bin => bin.Count > 0 ? bin.Count : null, Stroke.Bars)]) { XTitle = axis };
    }
}
