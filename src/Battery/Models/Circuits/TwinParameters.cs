namespace FleetTwin.Battery.Models.Circuits;

/// <summary>
/// The physics of the <c>twin</c> kind: the NDC model with a spline for h, hysteresis, a second mode of diffusion, two more RC pairs,
/// and resistances that follow SoC, temperature and SoH. Values are those of the new cell at 25 °C.
/// </summary>
public sealed record TwinParameters
{
    /// <summary>Rising; the knots of <see cref="OcvV"/>. They may reach past 0 and 1, as the surface state does under load.</summary>
    public required IReadOnlyList<double> OcvSoc { get; init; }

    /// <summary>Rising; joined by a monotone cubic. With hysteresis, the middle between the two branches.</summary>
    public required IReadOnlyList<double> OcvV { get; init; }

    /// <summary>The same curve for an aged cell, where the logs showed one.</summary>
    public AgedOcv? AgedOcv { get; init; }

    /// <summary>Rising; the knots of every other table, which are joined by straight lines and level beyond their ends.</summary>
    public IReadOnlyList<double> TableSoc { get; init; } = [0.5];

    /// <summary>Half the gap between the OCV's charge and discharge branches. A table with one value holds it everywhere.</summary>
    public IReadOnlyList<double> HysteresisV { get; init; } = [0];

    /// <summary>The change of SoC that takes the cell from one branch to the other.</summary>
    public double HysteresisWidthSoc { get; init; } = 0.1;

    /// <summary>A resistance on charge over the same on discharge.</summary>
    public IReadOnlyList<double> ChargeFactor { get; init; } = [1];

    /// <summary>R₀; its time constant is not used.</summary>
    public required Branch Series { get; init; }

    public Branch Fast { get; init; } = new([0], 2);

    /// <summary>The NDC model's R₁ and C₁.</summary>
    public Branch Transient { get; init; } = new([0], 20);

    public Branch Slow { get; init; } = new([0], 400);

    /// <summary>Between the NDC model's bulk and surface capacitors: Cs / Cb is its time constant over its lag.</summary>
    public DiffusionMode Diffusion { get; init; } = new(60, 30);

    public DiffusionMode SecondDiffusion { get; init; } = new(0, 600);

    public CoreHeating CoreHeating { get; init; } = new(0, 100, 0);

    /// <summary>A cell of which only the OCV, a series resistance and one RC pair are known.</summary>
    public static TwinParameters Simple(IReadOnlyList<double> ocvSoc, IReadOnlyList<double> ocvV, double seriesOhm, double transientOhm, double transientS, double activationK = 0) => new()
    {
        OcvSoc = ocvSoc,
        OcvV = ocvV,
        Series = new Branch([seriesOhm], 0) { ActivationK = activationK },
        Transient = new Branch([transientOhm], transientS) { ActivationK = activationK },
    };

    /// <summary>The same chemistry in a cell with other resistances; for a cell n times as large the factor is 1 / n.</summary>
    public TwinParameters WithResistancesTimes(double factor) =>
        this with { Series = Series.Times(factor), Fast = Fast.Times(factor), Transient = Transient.Times(factor), Slow = Slow.Times(factor) };
}

/// <summary>The OCV at <see cref="TwinParameters.OcvSoc"/> of a cell of this SoH. Cells between it and new take a blend, and older ones keep it.</summary>
public sealed record AgedOcv(double Soh, IReadOnlyList<double> OcvV);

/// <summary>A resistor, alone or across a capacitor. With u = R × its current, it drops u / √(1 + <see cref="SaturationPerV"/> |u|).</summary>
/// <param name="ResistanceOhm">At each of <see cref="TwinParameters.TableSoc"/>, or one value for all.</param>
public sealed record Branch(IReadOnlyList<double> ResistanceOhm, double TimeConstantS)
{
    /// <summary>Arrhenius: activation energy over the gas constant.</summary>
    public double ActivationK { get; init; }

    /// <summary>The resistance grows by the factor 1 + this × (1 − SoH).</summary>
    public double Aging { get; init; }

    /// <summary>Bends the drop as Butler-Volmer kinetics do; 0 is Ohm's law.</summary>
    public double SaturationPerV { get; init; }

    internal Branch Times(double factor) => this with { ResistanceOhm = [.. ResistanceOhm.Select(ohm => ohm * factor)] };
}

/// <summary>Under a steady current the surface runs ahead of the SoC by the charge of <paramref name="LagS"/> seconds.</summary>
public sealed record DiffusionMode(double LagS, double TimeConstantS)
{
    /// <inheritdoc cref="Branch.ActivationK"/>
    public double ActivationK { get; init; }

    /// <summary>The lag grows by the factor 1 + this × (1 − SoH).</summary>
    public double Aging { get; init; }
}

/// <summary>Under load the inside of a cell runs warmer than its probe, which lowers its resistances.</summary>
/// <param name="RiseAt1C">Kelvin under a steady 1C; it grows with the square of the current.</param>
/// <param name="LagReliefPerK">The lag of diffusion is divided by 1 + this × the rise.</param>
public sealed record CoreHeating(double RiseAt1C, double TimeConstantS, double LagReliefPerK);
