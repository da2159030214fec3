using FleetTwin.Battery.Models;
using FleetTwin.Battery.Twins;

namespace FleetTwin.Battery.Estimation;

/// <summary>Adds a series string's cells up into what the string can deliver.</summary>
internal static class PackHealthEstimator
{
    // The midpoint rule on this many slices is within 0.2% of an OCV curve's integral.
    private const int Slices = 16;

    /// <summary>Cells without a state are left out. With none at all, every figure is 0.</summary>
    public static PackHealth Of(ReadOnlySpan<CellSnapshot> cells, TwinSettings settings)
    {
        var (leftAh, roomAh) = Reach(cells);
        double lowSoc = 1, highSoc = 0;
        CellSnapshot? weakest = null;
        foreach (ref readonly var cell in cells)
        {
            if (cell.HasState)
            {
                (lowSoc, highSoc) = (Math.Min(lowSoc, cell.Soc), Math.Max(highSoc, cell.Soc));
                weakest = weakest?.CapacityAh <= cell.CapacityAh ? weakest : cell;
            }
        }

        if (weakest is not { CapacityAh: var weakestAh, Condition.Soh: var soh })
        {
            return new PackHealth(0, 0, 0, 0, 0, 0, 0, 0);
        }

        double remainingWh = 0, roomWh = 0;
        foreach (ref readonly var cell in cells)
        {
            if (cell.HasState)
            {
                remainingWh += leftAh * MeanOcv(settings.Model, cell.Soc - (leftAh / cell.CapacityAh), cell.Soc);
                roomWh += roomAh * MeanOcv(settings.Model, cell.Soc, cell.Soc + (roomAh / cell.CapacityAh));
            }
        }

        var usableAh = leftAh + roomAh;
        return new PackHealth(
            Soc: SocOf(cells) ?? 0,
            Soh: soh,
            SocSpread: highSoc - lowSoc,
            UsableCapacityAh: usableAh,
            UsableEnergyWh: remainingWh + roomWh,
            RemainingEnergyWh: remainingWh,
            ImbalanceLossAh: Math.Max(weakestAh - usableAh, 0),
            FadeLossAh: Math.Max((weakestAh / soh) - weakestAh, 0));
    }

    /// <summary>The string's SoC alone, which is far cheaper than its energy. Null if no cell has a state.</summary>
    public static double? SocOf(ReadOnlySpan<CellSnapshot> cells) => Reach(cells) switch
    {
        (double.PositiveInfinity, _) => null,
        var (leftAh, roomAh) => leftAh + roomAh > 0 ? leftAh / (leftAh + roomAh) : 0,
    };

    /// <summary>The charge that the string can give before one cell is empty, and take before one is full.</summary>
    private static (double LeftAh, double RoomAh) Reach(ReadOnlySpan<CellSnapshot> cells)
    {
        double leftAh = double.PositiveInfinity, roomAh = double.PositiveInfinity;
        foreach (ref readonly var cell in cells)
        {
            if (cell.HasState)
            {
                leftAh = Math.Min(leftAh, cell.Soc * cell.CapacityAh);
                roomAh = Math.Min(roomAh, (1 - cell.Soc) * cell.CapacityAh);
            }
        }

        return (leftAh, roomAh);
    }

    private static double MeanOcv(CellModel model, double fromSoc, double toSoc)
    {
        var sum = 0.0;
        for (var i = 0; i < Slices; i++)
        {
            sum += model.Ocv(double.Lerp(fromSoc, toSoc, (i + 0.5) / Slices));
        }

        return sum / Slices;
    }
}
