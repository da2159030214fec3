namespace FleetTwin.Battery.Spmt;

/// <summary>The LCO/graphite cell of the DUALFOIL program, which the paper simulates, in its two published variants.</summary>
internal static class LcoCell
{
    // U_p has its terms published as a·tanh(b − c·z).
    private static readonly (double A, double B, double C)[] CobaltOxideTerms =
    [
        (0.07645, 30.834, 54.4806), (2.1581, 52.294, 50.294), (-0.14169, 11.0923, 19.8543), (0.2051, 1.4684, 5.4888),
        (0.2531, 0.56478 / 0.1316, 1 / 0.1316), (0.02167, 0.525 / 0.006, 1 / 0.006),
    ];

    /// <summary>One square metre, with the values of S. Moura's fastDFN and the paper's voltage window.</summary>
    public static ElectrochemicalCell Paper { get; } = new()
    {
        Version = ElectrochemicalCell.CurrentVersion,
        Name = "DUALFOIL LCO/graphite",
        AreaM2 = 1,
        MinVoltage = 3.2,
        MaxVoltage = 4.1,
        LithiumMolPerM2 = 2.5,

        // The layers and collectors weigh 0.7934 kg/m², at 2000 J/(kg·K).
        HeatCapacityJPerM2K = 1586.8,
        CoolingWPerM2K = 0.36,
        Negative = new()
        {
            ThicknessM = 100e-6,
            ParticleRadiusM = 10e-6,
            ActiveFraction = 0.6,
            Porosity = 0.3,
            MaxConcentrationMolPerM3 = 24983.2619938437,
            DiffusivityM2PerS = 3.9e-14,
            DiffusivityActivationJPerMol = 42770,
            ReactionRate = 1e-5,
            ReactionActivationJPerMol = 37480,
            ConductivitySPerM = 100,
            FilmResistanceOhmM2 = 1e-3,
            PotentialV = new()
            {
                Polynomial = [0.194],
                Exponentials = [new(1.5, -120)],
                Tanhs =
                [
                    new(0.0351, 0.286, 0.083), new(-0.0045, 0.849, 0.119), new(-0.035, 0.9233, 0.05), new(-0.0147, 0.5, 0.034),
                    new(-0.102, 0.194, 0.142), new(-0.022, 0.9, 0.0164), new(-0.011, 0.124, 0.0226), new(0.0155, 0.105, 0.029),
                ],
            },
        },
        Separator = new() { ThicknessM = 25e-6, Porosity = 1 },
        Positive = new()
        {
            ThicknessM = 100e-6,
            ParticleRadiusM = 10e-6,
            ActiveFraction = 0.5,
            Porosity = 0.3,
            MaxConcentrationMolPerM3 = 51217.9257309275,
            DiffusivityM2PerS = 1e-13,
            DiffusivityActivationJPerMol = 18550,
            ReactionRate = 3e-7,
            ReactionActivationJPerMol = 39570,
            ConductivitySPerM = 10,
            PotentialV = CobaltOxide(stretch: 1),
        },
        Electrolyte = new()
        {
            ConcentrationMolPerM3 = 1000,
            Transference = 0.4,
            Bruggeman = 1.5,
            ConductivitySPerM = new() { Polynomial = [0.0911, 1.9101, -1.052, 0.1554] },
            ConductivityActivationJPerMol = 34700,
            DiffusivityM2PerS = new() { Exponentials = [new(5.34e-10, -0.65)] },
            DiffusivityActivationJPerMol = 37040,

            // Published times 1 − t₊, which is 0.6.
            ThermodynamicFactor = new() { Polynomial = [0.601 / 0.6], Powers = [new(-0.24 / 0.6, 0.5), new(0.982 / 0.6, 1.5)] },
            ThermodynamicFactorPerK = new() { Powers = [new(-0.0052 * 0.982 / 0.6, 1.5)] },
        },
    };

    /// <summary>
    /// The variant of Marquis et al. as it was solved in COMSOL for PyBaMM's reference curves: held at the ambient
    /// temperature, and with SoC 1 at their starting state, x = 0.8 and y = 0.6.
    /// </summary>
    public static ElectrochemicalCell Marquis { get; } = Paper with
    {
        Name = "DUALFOIL LCO/graphite, Marquis variant",
        MinVoltage = 3.105,
        MaxVoltage = CobaltOxide(stretch: 1.062).At(0.6) - Paper.Negative.PotentialV.At(0.8),
        LithiumMolPerM2 = (0.8 * Paper.Negative.SitesMolPerM2()) + (0.6 * Paper.Positive.SitesMolPerM2()),
        CoolingWPerM2K = 1e9,
        Negative = Paper.Negative with { ReactionRate = 2e-5, FilmResistanceOhmM2 = 0, ConductivitySPerM = 126 },
        Positive = Paper.Positive with { ReactionRate = 6e-7, ConductivitySPerM = 16.6, PotentialV = CobaltOxide(stretch: 1.062) },
        Electrolyte = Paper.Electrolyte with { ThermodynamicFactor = new() { Polynomial = [1] }, ThermodynamicFactorPerK = new() },
    };

    private static Curve CobaltOxide(double stretch) => new()
    {
        Polynomial = [2.16216],
        Tanhs = [.. CobaltOxideTerms.Select(term => new TanhTerm(-term.A, term.B / (term.C * stretch), 1 / (term.C * stretch)))],
    };
}
