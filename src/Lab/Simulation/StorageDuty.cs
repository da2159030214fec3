namespace FleetTwin.Lab.Simulation;

/// <summary>A rack beside a solar plant: it charges around noon, serves the morning and evening peaks, regulates frequency by day and rests at night.</summary>
internal sealed class StorageDuty(SeededRandom random) : IDuty
{
    private const double SolarPeakW = 0.26 * SimulatedCell.NominalCapacityAh * SimulatedCell.NominalVoltage;
    private const double DemandPeakW = 0.3 * SimulatedCell.NominalCapacityAh * SimulatedCell.NominalVoltage;
    private const double RegulationW = 0.1 * SimulatedCell.NominalCapacityAh * SimulatedCell.NominalVoltage;
    private const double MinSoc = 0.1;
    private const double MaxSoc = 0.95;

    // Clouds and loads change over a quarter of an hour, the grid's frequency within a minute.
    private const double WeatherTimeS = 900;
    private const double RegulationTimeS = 40;

    private double _weather;
    private double _regulation;

    public double DemandA(in DutyContext context)
    {
        _weather = Wander(_weather, WeatherTimeS, context.StepS);
        _regulation = Wander(_regulation, RegulationTimeS, context.StepS);
        if (context.Hour is < 6 or > 22)
        {
            return 0;
        }

        var scheduledW = (SolarPeakW * Hump(context.Hour, 9, 16)) - (DemandPeakW * (Hump(context.Hour, 17, 22) + (0.5 * Hump(context.Hour, 6, 8.5))));
        var powerW = (scheduledW * Math.Clamp(0.85 + (0.25 * _weather), 0.1, 1.3)) + (RegulationW * _regulation);
        var allowed = powerW > 0 ? context.Soc < MaxSoc : context.Soc > MinSoc;
        return allowed ? powerW / context.CellVoltage : 0;
    }

    private static double Hump(double hour, double from, double to) => hour > from && hour < to ? Math.Sin(Math.PI * (hour - from) / (to - from)) : 0;

    // An Ornstein-Uhlenbeck process of unit variance.
    private double Wander(double value, double timeConstantS, double stepS)
    {
        var decay = Math.Exp(-stepS / timeConstantS);
        return (decay * value) + random.Gaussian(Math.Sqrt(1 - (decay * decay)));
    }
}
