using MathNet.Numerics.RootFinding;

namespace FleetTwin.Lab.Simulation;

/// <summary>
/// A 60 Ah NMC and graphite cell, as a single-particle model with electrolyte polarisation, heat and aging:
/// V = Up(y) − Un(x) + k·(ηp + ηn + φe + R·I), with x and y at the particles' surfaces. It shares nothing with the twin's circuit.
/// </summary>
internal sealed class SimulatedCell
{
    public const double NominalCapacityAh = 60;
    public const double NominalVoltage = 3.7;
    public const double MinVoltage = 2.5;
    public const double MaxVoltage = 4.2;

    // A cell of one kilogram on a cooling plate: 1C warms it by about 6 K.
    private const double HeatCapacityJPerK = 1000;
    private const double CoolingWPerK = 1;

    // At 25 °C: 1.5% of the charge a month, 1.5% of the capacity a year, and 20% of it in 2,000 cycles.
    private const double SelfDischargeA = 0.015 * NominalCapacityAh / (30 * 24);
    private const double CalendarFadePerS = 0.015 / (365 * 86_400);
    private const double CycleFadePerAs = 0.2 / (2000 * 2 * NominalCapacityAh * 3600);

    // A cell at 80% SoH has 40% more resistance.
    private const double ResistanceGrowthPerFade = 2;

    // The rates cost more than the rest of a step. This much temperature moves the voltage by under 0.2 mV at 1C.
    private const double RatesToleranceK = 0.05;

    // Aging is applied in steps of this size, which no sensor resolves. It stops at a cell that nobody would still use.
    private const double FadeQuantum = 1e-6;
    private const double MaxFade = 0.6;

    private readonly CellTraits _traits;
    private double _stepS;
    private Lag _warming;
    private CellRates _rates;
    private State _state;
    private double _negativeAh;
    private double _positiveAh;
    private double _fade;
    private double _pendingFade;

    public SimulatedCell(CellTraits traits, double stepS, double soc, double temperatureC, double soh = 1)
    {
        _traits = traits;
        TemperatureC = temperatureC;
        SetStep(stepS);
        _negativeAh = NominalCapacityAh * traits.Capacity / (Electrode.Graphite.Full - Electrode.Graphite.Empty);
        _positiveAh = NominalCapacityAh * traits.Capacity / (Electrode.Nmc.Empty - Electrode.Nmc.Full);
        _state = new State(new Particle(Electrode.Graphite.Full), new Particle(Electrode.Nmc.Full), 0);
        Age((1 - soh) * traits.Aging);
        ShiftSoc(soc - Soc);
        Voltage = OpenCircuitVoltage(0);
    }

    public double Voltage { get; private set; }

    public double TemperatureC { get; private set; }

    /// <summary>A short inside the cell, as its current at the nominal voltage.</summary>
    public double LeakA { get; set; }

    /// <summary>A fault's factor on every loss but solid diffusion.</summary>
    public double ResistanceFault { get; set; } = 1;

    /// <summary>How much warmer the cell's surroundings are than the pack's.</summary>
    public double HotSpotK { get; set; }

    /// <summary>Resistance over the nominal new cell's.</summary>
    public double ResistanceFactor => _traits.Resistance * (1 + (ResistanceGrowthPerFade * _fade)) * ResistanceFault;

    /// <summary>Charge between the open-circuit voltages of 2.5 and 4.2 V.</summary>
    public double CapacityAh => ChargeToReach(MaxVoltage) - ChargeToReach(MinVoltage);

    public double Soc => -ChargeToReach(MinVoltage) / CapacityAh;

    public void SetStep(double newStepS)
    {
        _stepS = newStepS;
        var cooling = CoolingWPerK * _traits.Cooling;
        _warming = Lag.Of(HeatCapacityJPerK / cooling, 1 / cooling, _stepS);
        _rates = new CellRates(TemperatureC, _stepS, _traits);
    }

    /// <summary>The voltage that one step of this current would end at. It rises with the current.</summary>
    public double VoltageAfter(double currentA)
    {
        var internalA = currentA - ShortA;
        return TerminalVoltage(Next(internalA), internalA);
    }

    public void Advance(double currentA, double ambientC)
    {
        var internalA = currentA - ShortA;
        _state = Next(internalA);
        Voltage = TerminalVoltage(_state, internalA);

        // Whatever enters at the terminals and is not stored becomes heat.
        var heatW = (currentA * Voltage) - (internalA * OpenCircuitVoltage(0));
        var surroundingsC = ambientC + HotSpotK;
        TemperatureC = surroundingsC + _warming.Apply(TemperatureC - surroundingsC, heatW);
        if (Math.Abs(TemperatureC - _rates.TemperatureC) > RatesToleranceK)
        {
            _rates = new CellRates(TemperatureC, _stepS, _traits);
        }

        _pendingFade += _traits.Aging * _stepS * ((CalendarFadePerS * _rates.SideReactionSpeed) + (CycleFadePerAs * Math.Abs(currentA)));
        if (_pendingFade > FadeQuantum && _fade < MaxFade)
        {
            Age(_pendingFade);
            _pendingFade = 0;
        }
    }

    /// <summary>Cuts off a share of both electrodes, with the lithium in it. The voltage and the SoC stay as they are.</summary>
    public void LoseActiveMaterial(double fraction)
    {
        _negativeAh *= 1 - fraction;
        _positiveAh *= 1 - fraction;
    }

    public void ShiftSoc(double delta)
    {
        var chargeAh = Transferable(delta * CapacityAh);
        _state = _state with
        {
            Negative = _state.Negative with { Mean = _state.Negative.Mean + (chargeAh / _negativeAh) },
            Positive = _state.Positive with { Mean = _state.Positive.Mean - (chargeAh / _positiveAh) },
        };
    }

    private double ShortA => (LeakA * double.MaxNative(Voltage, 0) * (1 / NominalVoltage)) + (SelfDischargeA * _traits.SelfDischarge * _rates.SideReactionSpeed);

    private State Next(double internalA)
    {
        var chargeAh = Transferable(internalA * _stepS * (1.0 / 3600));
        return new State(
            _state.Negative.After(chargeAh / _negativeAh, _rates.Negative),
            _state.Positive.After(-chargeAh / _positiveAh, _rates.Positive),
            _rates.Electrolyte.Apply(_state.ElectrolyteVoltage, internalA));
    }

    private double TerminalVoltage(in State at, double internalA)
    {
        var (x, y) = (at.Negative.Surface, at.Positive.Surface);
        var drivenA = internalA * _rates.ReactionSlowness;
        var reaction = _rates.ReactionVoltage * Math.Log(Electrode.Graphite.ReactionFactor(drivenA, x) * Electrode.Nmc.ReactionFactor(drivenA, y));
        var losses = reaction + at.ElectrolyteVoltage + (_rates.ResistanceOhm * internalA);
        return Electrode.Nmc.Potential(y) - Electrode.Graphite.Potential(x) + (ResistanceFactor * losses);
    }

    // Half of the fade is lost material and half is lost lithium, so an old cell's OCV curve has another shape than a new one's.
    private void Age(double moreFade)
    {
        LoseActiveMaterial(moreFade / 2 / (1 - (_fade / 2)));
        var lithiumAh = moreFade / 2 * NominalCapacityAh * _traits.Capacity;
        _state = _state with { Negative = _state.Negative with { Mean = Math.Max(0, _state.Negative.Mean - (lithiumAh / _negativeAh)) } };
        _fade += moreFade;
    }

    private double OpenCircuitVoltage(double addedAh) =>
        Electrode.Nmc.Potential(_state.Positive.Mean - (addedAh / _positiveAh)) - Electrode.Graphite.Potential(_state.Negative.Mean + (addedAh / _negativeAh));

    private double ChargeToReach(double voltage) =>
        Bisection.FindRoot(addedAh => OpenCircuitVoltage(addedAh) - voltage, -2 * NominalCapacityAh, 2 * NominalCapacityAh, accuracy: 1e-9);

    // An electrode cannot give more lithium than it holds.
    private double Transferable(double chargeAh) =>
        double.MinNative(double.MaxNative(chargeAh, -_state.Negative.Mean * _negativeAh), _state.Positive.Mean * _positiveAh);

    private readonly record struct State(Particle Negative, Particle Positive, double ElectrolyteVoltage);
}
