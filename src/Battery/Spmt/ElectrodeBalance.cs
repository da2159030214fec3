namespace FleetTwin.Battery.Spmt;

/// <summary>A cell at rest: how SoC, the open-circuit voltage and the two stoichiometries follow from its lithium.</summary>
internal sealed class ElectrodeBalance
{
    /// <summary>How near a stoichiometry may come to 0 or 1, where the exchange current vanishes.</summary>
    public const double Margin = 1e-4;

    private readonly ElectrochemicalCell _cell;
    private readonly double _lowestX;
    private readonly double _highestX;
    private readonly double _emptyX;
    private readonly double _fullX;

    public ElectrodeBalance(ElectrochemicalCell cell)
    {
        _cell = cell;
        _lowestX = Math.Max(Margin, NegativeAt(1 - Margin));
        _highestX = Math.Min(1 - Margin, NegativeAt(Margin));
        _emptyX = NegativeAtOcv(cell.MinVoltage);
        _fullX = NegativeAtOcv(cell.MaxVoltage);
        CapacityAh = (_fullX - _emptyX) * cell.Negative.SitesMolPerM2() * cell.AreaM2 * Electrochemistry.FaradayCPerMol / 3600;
    }

    /// <summary>The charge between the cell's two voltage limits, at rest.</summary>
    public double CapacityAh { get; }

    /// <summary>The negative and the positive stoichiometry. SoC may pass 0 and 1 until an electrode is empty or full.</summary>
    public (double X, double Y) Stoichiometries(double soc)
    {
        var x = Math.Min(Math.Max(_emptyX + (soc * (_fullX - _emptyX)), _lowestX), _highestX);
        return (x, PositiveAt(x));
    }

    public double Soc(double x) => (x - _emptyX) / (_fullX - _emptyX);

    public double Ocv(double soc)
    {
        var (x, y) = Stoichiometries(soc);
        return _cell.Ocv(x, y);
    }

    private double PositiveAt(double x) => (_cell.LithiumMolPerM2 - (x * _cell.Negative.SitesMolPerM2())) / _cell.Positive.SitesMolPerM2();

    private double NegativeAt(double y) => (_cell.LithiumMolPerM2 - (y * _cell.Positive.SitesMolPerM2())) / _cell.Negative.SitesMolPerM2();

    // By bisection, so a voltage that the cell cannot reach gives the stoichiometry that comes nearest.
    private double NegativeAtOcv(double volts)
    {
        var (low, high) = (_lowestX, _highestX);
        while (high - low > 1e-14)
        {
            var middle = (low + high) / 2;
            (low, high) = _cell.Ocv(middle, PositiveAt(middle)) < volts ? (middle, high) : (low, middle);
        }

        return low;
    }
}
