using FleetTwin.Battery.Twins;

namespace FleetTwin.Battery.Screening;

/// <summary>The levels at which a reading stops being normal, and at which it stops being believable.</summary>
internal sealed class Bounds
{
    /// <summary>At or below this, a BMS is saying that it has no reading.</summary>
    public const float ZeroV = 0.01f;

    // Chargers and cyclers stop at the limit, and overshoot it by the last sample. Voltage falls faster at empty than it rises at full.
    private const double OverToleranceV = 0.03;
    private const double UnderToleranceV = 0.06;

    // A guessed model's limits may be another cell's: 3.65 V against 3.6 V, or 4.3 V against 4.2 V.
    private const double GuessToleranceV = 0.08;

    // A cell passes its limit long before it reaches this multiple of it; a BMS that has just started reports more.
    private const double BelievableOverLimit = 1.2;
    private const double LeastBelievableCeilingV = 5;

    public Bounds(TwinSettings settings)
    {
        var limits = settings.Limits;
        var guessV = settings.ModelAssumed ? GuessToleranceV : 0;
        MaxVoltage = limits.MaxVoltage ?? double.PositiveInfinity;
        MinVoltage = limits.MinVoltage ?? double.NegativeInfinity;
        MaxTemperature = limits.MaxTemperature ?? double.PositiveInfinity;
        MinTemperature = limits.MinTemperature ?? double.NegativeInfinity;
        OverV = (float)(MaxVoltage + OverToleranceV + guessV);
        UnderV = (float)(MinVoltage - UnderToleranceV - guessV);
        CeilingV = (float)Math.Max(LeastBelievableCeilingV, BelievableOverLimit * MaxVoltage);
    }

    public double MaxVoltage { get; }

    public double MinVoltage { get; }

    public double MaxTemperature { get; }

    public double MinTemperature { get; }

    public float OverV { get; }

    public float UnderV { get; }

    public float CeilingV { get; }

    public bool IsBelievable(float voltage) => voltage > ZeroV && voltage <= CeilingV;
}
