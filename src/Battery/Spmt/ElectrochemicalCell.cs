namespace FleetTwin.Battery.Spmt;

/// <summary>
/// The parameters of a cell for the SPMT and the DFN, and the layout of the JSON file that holds them.
/// Rates are stated at 25 °C. Both transfer coefficients are 0.5.
/// </summary>
internal sealed record ElectrochemicalCell
{
    public const int CurrentVersion = 1;

    public required int Version { get; init; }

    public required string Name { get; init; }

    public required double AreaM2 { get; init; }

    /// <summary>The open-circuit voltage at SoC 0.</summary>
    public required double MinVoltage { get; init; }

    /// <summary>The open-circuit voltage at SoC 1.</summary>
    public required double MaxVoltage { get; init; }

    /// <summary>The lithium in both electrodes together, which sets how their stoichiometries line up.</summary>
    public required double LithiumMolPerM2 { get; init; }

    public required double HeatCapacityJPerM2K { get; init; }

    public required double CoolingWPerM2K { get; init; }

    public required Electrode Negative { get; init; }

    public required Separator Separator { get; init; }

    public required Electrode Positive { get; init; }

    public required Electrolyte Electrolyte { get; init; }

    /// <summary>The open-circuit voltage at the negative stoichiometry x and the positive y.</summary>
    public double Ocv(double x, double y) => Positive.PotentialV.At(y) - Negative.PotentialV.At(x);

    /// <summary>
    /// q = I(V − U) + I·T·∂U/∂T, with U at the bulk stoichiometries. This is the paper's equation with a current that
    /// charges when positive, which is the sign that makes the first term heat the cell in both directions.
    /// </summary>
    public double HeatW(double currentA, double voltage, double x, double y, double temperatureC)
    {
        var entropicVPerK = Positive.EntropicVPerK.At(y) - Negative.EntropicVPerK.At(x);
        return currentA * (voltage - Ocv(x, y) + ((temperatureC + Electrochemistry.ZeroCelsiusK) * entropicVPerK));
    }

    /// <summary>ρc·dT/dt = q − h(T − T_amb), solved exactly for a constant q.</summary>
    public double TemperatureAfter(double temperatureC, double heatW, double dtS, double ambientC)
    {
        var decay = CoolingWPerM2K * dtS / HeatCapacityJPerM2K;
        var netWPerM2 = (heatW / AreaM2) - (CoolingWPerM2K * (temperatureC - ambientC));
        return temperatureC + (netWPerM2 * dtS / HeatCapacityJPerM2K * (decay < 1e-8 ? 1 : (1 - Math.Exp(-decay)) / decay));
    }
}

internal sealed record Separator
{
    public required double ThicknessM { get; init; }

    public required double Porosity { get; init; }
}

/// <summary>Its curves are functions of the concentration in mol/L.</summary>
internal sealed record Electrolyte
{
    public required double ConcentrationMolPerM3 { get; init; }

    /// <summary>t₊, the share of the current that lithium ions carry.</summary>
    public required double Transference { get; init; }

    /// <summary>The power of a phase's volume fraction that turns a bulk transport property into an effective one.</summary>
    public required double Bruggeman { get; init; }

    public required Curve ConductivitySPerM { get; init; }

    public required double ConductivityActivationJPerMol { get; init; }

    public required Curve DiffusivityM2PerS { get; init; }

    public required double DiffusivityActivationJPerMol { get; init; }

    /// <summary>1 + dln f/dln c.</summary>
    public Curve ThermodynamicFactor { get; init; } = new() { Polynomial = [1] };

    /// <summary>What each kelvin above 25 °C adds to <see cref="ThermodynamicFactor"/>.</summary>
    public Curve ThermodynamicFactorPerK { get; init; } = new();
}
