namespace FleetTwin.Lab.Reproduction.Loads;

/// <summary>A current for each second, as a multiple of the cell's capacity, that repeats for as long as the cell lasts. Positive charges.</summary>
internal sealed record Load(string Name, double[] CRates)
{
    // A mid-sized car. Only the ratios matter, since the load is scaled to a peak.
    private const double MassKg = 1500;
    private const double RollingN = 0.01 * MassKg * 9.81;
    private const double DragNPerSpeedSquared = 0.5 * 1.2 * 0.65;

    public double CRateAt(int second) => CRates[second % CRates.Length];

    public static Load Discharge(double cRate) => new($"{cRate}C", [-cRate]);

    /// <summary>A current in proportion to the power at the wheels. Of the power of braking, <paramref name="recoveredShare"/> charges the cell.</summary>
    public static Load Driving(string name, double[] speedsMPerS, double peakCRate, double recoveredShare = 0)
    {
        var powersW = speedsMPerS.Zip(speedsMPerS.Skip(1), (from, to) =>
        {
            var speed = (from + to) / 2;
            return speed * ((MassKg * (to - from)) + RollingN + (DragNPerSpeedSquared * speed * speed));
        }).ToArray();
        var cRatePerW = peakCRate / powersW.Max();
        return new(name, [.. powersW.Select(power => 0 - (cRatePerW * power * (power > 0 ? 1 : recoveredShare)))]);
    }
}
