namespace FleetTwin.Lab.Simulation;

/// <summary>How one simulated cell differs from the nominal one. Each value is a factor.</summary>
internal sealed record CellTraits(double Capacity = 1, double Resistance = 1, double Diffusion = 1, double Cooling = 1, double SelfDischarge = 1, double Aging = 1)
{
    public static CellTraits Nominal { get; } = new();

    /// <summary>The spread of one production batch, mounted in one pack.</summary>
    public static CellTraits Draw(SeededRandom random) => new(
        Capacity: 1 + random.Gaussian(0.007),
        Resistance: 1 + random.Gaussian(0.04),
        Diffusion: 1 + random.Gaussian(0.04),
        Cooling: 1 + random.Gaussian(0.08),
        SelfDischarge: 1 + random.Gaussian(0.2),
        Aging: 1 + random.Gaussian(0.08));
}
