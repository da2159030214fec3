namespace FleetTwin.Battery.Spmt;

/// <summary>A porous electrode of equal spheres. Its curves are functions of the stoichiometry, c/c_max.</summary>
internal sealed record Electrode
{
    public required double ThicknessM { get; init; }

    public required double ParticleRadiusM { get; init; }

    public required double ActiveFraction { get; init; }

    public required double Porosity { get; init; }

    public required double MaxConcentrationMolPerM3 { get; init; }

    public required double DiffusivityM2PerS { get; init; }

    public required double DiffusivityActivationJPerMol { get; init; }

    /// <summary>k in i₀ = k·√(c_e·c_ss·(c_max − c_ss)), in (A/m²)(m³/mol)^1.5.</summary>
    public required double ReactionRate { get; init; }

    public required double ReactionActivationJPerMol { get; init; }

    public required double ConductivitySPerM { get; init; }

    public double FilmResistanceOhmM2 { get; init; }

    public required Curve PotentialV { get; init; }

    /// <summary>∂U/∂T, which enters the heat alone.</summary>
    public Curve EntropicVPerK { get; init; } = new();

    /// <summary>a·L: the surface of the particles behind each unit of the electrode's area.</summary>
    public double SurfaceRatio() => 3 * ActiveFraction / ParticleRadiusM * ThicknessM;

    /// <summary>The lithium that the electrode holds at stoichiometry 1.</summary>
    public double SitesMolPerM2() => ActiveFraction * ThicknessM * MaxConcentrationMolPerM3;

    /// <summary>i₀ over √(c_e·θ(1 − θ)), where θ is the stoichiometry at the surface.</summary>
    public double ExchangeFactor(double temperatureC) =>
        ReactionRate * Electrochemistry.Arrhenius(ReactionActivationJPerMol, temperatureC) * MaxConcentrationMolPerM3;
}
