namespace FleetTwin.Battery.Limits;

/// <summary>What a constant current does to a string over a horizon.</summary>
/// <param name="Index">Among the string's cells, the one that passes a limit first, or else the one that comes nearest to its voltage limit.</param>
/// <param name="LowestVoltage">The sum of each cell's lowest voltage, less the margin.</param>
internal readonly record struct HeldCurrent(int Index, Breach? Breach, double LowestVoltage, double LeastTrust);

/// <summary>Finds the largest constant current in one direction that a string holds for a horizon.</summary>
/// <param name="oneCA">The current of 1C, which sets the scale of the search.</param>
/// <param name="sign">1 to charge, −1 to discharge.</param>
/// <param name="sigmas">How many sigmas of the twin's uncertainty to keep in hand.</param>
internal sealed class CurrentSearch(CellProjection[] cells, double oneCA, LimitWindow window, double horizonS, int sign, double sigmas)
{
    // A net need not be monotone in current, so bisection alone could land beyond a band of currents that fail. The search first
    // climbs rungs 19% apart, from C/8, and stops at the first that fails.
    private const int RungsPerDoubling = 4;
    private const double LowestRungC = 0.125;

    // No cell takes this, so a current limit that is set higher is as good as none.
    private const double HighestRateC = 1000;

    // The answer is within this share of the true limit, and below it.
    private const double Tolerance = 2e-4;

    // Below this rate the answer is zero.
    private const double NegligibleC = 1e-5;

    /// <summary>The limit as a magnitude, what sets it and in which cell, and the string under that current.</summary>
    public (double CurrentA, LimitKind Kind, int Index, HeldCurrent Held) Run(double atMostA)
    {
        var (currentA, kind) = (Math.Min(atMostA, HighestRateC * oneCA), LimitKind.Current);
        var held = Hold(cells, currentA);
        var limiting = held.Index;

        // Only the worst cell is searched. The others are checked at its answer, and searched if one of them fails there.
        do
        {
            var (cellA, cellKind) = Search(cells.AsSpan(held.Index, 1), currentA, held.Breach);
            if (cellKind is not { } cause)
            {
                break;
            }

            (currentA, kind, limiting) = (cellA, cause, held.Index);
            held = Hold(cells, currentA);
        }
        while (held.Breach is not null);

        return (currentA, kind, limiting, held);
    }

    // Every search tries currents from the same lattice, which keeps limits from growing with the horizon by rounding.
    private (double CurrentA, LimitKind? Kind) Search(ReadOnlySpan<CellProjection> cell, double atMostA, Breach? atMost)
    {
        var (lowA, highA, kind) = (0.0, 0.0, (LimitKind?)null);
        for (var rung = 0; kind is null && lowA < atMostA; rung++)
        {
            highA = LowestRungC * oneCA * Math.Pow(2, (double)rung / RungsPerDoubling);
            kind = Try(cell, highA);
            lowA = kind is null ? highA : lowA;
        }

        while (kind is not null && highA - lowA > Tolerance * highA && highA > NegligibleC * oneCA)
        {
            var middleA = (lowA + highA) / 2;
            (lowA, highA, kind) = Try(cell, middleA) is { } failed ? (lowA, middleA, failed) : (middleA, highA, kind);
        }

        return lowA < atMostA ? (lowA, kind) : (atMostA, null);

        LimitKind? Try(ReadOnlySpan<CellProjection> one, double trialA) => (trialA >= atMostA ? atMost : Hold(one, trialA).Breach)?.Kind;
    }

    private HeldCurrent Hold(ReadOnlySpan<CellProjection> some, double magnitudeA)
    {
        var (index, breach, breachS, leastRoom) = (0, (Breach?)null, double.PositiveInfinity, double.PositiveInfinity);
        var (voltageSum, trust) = (0.0, 1.0);
        for (var candidate = 0; candidate < some.Length; candidate++)
        {
            var cell = some[candidate];
            var (lowest, room) = (double.PositiveInfinity, double.PositiveInfinity);
            for (var elapsedS = 0.0; elapsedS < Math.Min(horizonS, breachS);)
            {
                var nextS = TimeGrid.After(elapsedS, horizonS);
                cell.Advance(sign * magnitudeA, nextS - elapsedS);
                elapsedS = nextS;
                if (window.Check(cell, sign * magnitudeA, sigmas, out var marginV) is { } passed)
                {
                    if (breach is not { } earlier || elapsedS < breachS || (passed.Kind == earlier.Kind && passed.Excess > earlier.Excess))
                    {
                        (index, breach, breachS) = (candidate, passed, elapsedS);
                    }

                    break;
                }

                lowest = Math.Min(lowest, cell.Voltage - marginV);
                room = Math.Min(room, window.VoltageRoom(cell.Voltage, sign));
                trust = Math.Min(trust, cell.Trust);
            }

            voltageSum += Math.Max(0, lowest);
            (index, leastRoom) = breach is null && room < leastRoom ? (candidate, room) : (index, leastRoom);
        }

        return new HeldCurrent(index, breach, voltageSum, trust);
    }
}
