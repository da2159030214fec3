namespace FleetTwin.Battery.Limits;

/// <summary>The values of a cell at one instant that limits are judged on, and that need not move one way under a constant load.</summary>
/// <param name="LowVoltage">The voltage less its margin.</param>
/// <param name="HighVoltage">The voltage plus its margin.</param>
internal readonly record struct Outlook(double Voltage, double LowVoltage, double HighVoltage, double TemperatureC)
{
    public static Outlook Lerp(in Outlook from, in Outlook to, double share) => new Outlook(
        double.Lerp(from.Voltage, to.Voltage, share),
        double.Lerp(from.LowVoltage, to.LowVoltage, share),
        double.Lerp(from.HighVoltage, to.HighVoltage, share),
        double.Lerp(from.TemperatureC, to.TemperatureC, share)).HeldBetween(from, to);

    public Outlook HeldBetween(in Outlook one, in Outlook other) => new(
        Held(Voltage, one.Voltage, other.Voltage),
        Held(LowVoltage, one.LowVoltage, other.LowVoltage),
        Held(HighVoltage, one.HighVoltage, other.HighVoltage),
        Held(TemperatureC, one.TemperatureC, other.TemperatureC));

    private static double Held(double value, double one, double other) => Math.Clamp(value, Math.Min(one, other), Math.Max(one, other));
}
