namespace FleetTwin.Battery.Spmt;

/// <summary>One particle for each electrode, and the cell's lumped temperature.</summary>
internal struct SpmtState
{
    public Particle Negative;
    public Particle Positive;
    public double TemperatureC;

    /// <summary>The mean stoichiometry of the negative particle, which the paper calls SoC_bulk.</summary>
    public readonly double SocBulk => Negative.Bulk;

    /// <summary>The stoichiometry at the surface of the negative particle, which the paper calls SoC_surf.</summary>
    public readonly double SocSurface => Negative.Surface;
}

/// <summary>
/// The single-particle model with thermal dynamics: Fick's law in one sphere for each electrode, Butler-Volmer kinetics,
/// Arrhenius rates and a lumped heat balance, with the electrolyte at its starting concentration. Positive current charges.
/// </summary>
internal sealed class SpmtModel(ElectrochemicalCell cell)
{
    // Diffusion is exact for any interval, but the heat and the rates are held over a step. These bound how far they move.
    private const double MaxSocPerStep = 0.001;
    private const double MaxStepS = 30;

    // A gap of months must not cost more than a full discharge does.
    private const int MaxStepsPerInterval = 2000;

    // A load that the cell could never deliver would otherwise drive the Arrhenius terms to overflow.
    private const double ColdestC = -100;
    private const double HottestC = 200;

    public ElectrochemicalCell Cell => cell;

    public ElectrodeBalance Balance { get; } = new(cell);

    public double CapacityAh => Balance.CapacityAh;

    public SpmtState AtRest(double soc, double ambientC)
    {
        var (x, y) = Balance.Stoichiometries(soc);
        return new SpmtState { Negative = new(x), Positive = new(y), TemperatureC = Math.Clamp(ambientC, ColdestC, HottestC) };
    }

    public double Soc(in SpmtState state) => Balance.Soc(state.SocBulk);

    public void Advance(ref SpmtState state, double currentA, double dtS, double ambientC)
    {
        var wanted = Math.Max(Math.Abs(currentA) * dtS / 3600 / CapacityAh / MaxSocPerStep, dtS / MaxStepS);
        var steps = (int)Math.Min(Math.Ceiling(wanted), MaxStepsPerInterval);
        for (var step = 0; step < steps; step++)
        {
            new DiffusionStep(cell.Negative, dtS / steps, state.TemperatureC).Advance(ref state.Negative, SurfaceCurrent(cell.Negative, -currentA));
            new DiffusionStep(cell.Positive, dtS / steps, state.TemperatureC).Advance(ref state.Positive, SurfaceCurrent(cell.Positive, currentA));
            state.TemperatureC = Math.Clamp(cell.TemperatureAfter(state.TemperatureC, HeatW(state, currentA), dtS / steps, ambientC), ColdestC, HottestC);
        }
    }

    /// <summary>V = U⁺ − U⁻ + η⁺ − η⁻ + (R_f⁺/(a⁺L⁺) + R_f⁻/(a⁻L⁻))·I/A.</summary>
    public double Voltage(in SpmtState state, double currentA) =>
        Potential(cell.Positive, state.Positive.Surface, currentA, state.TemperatureC)
        - Potential(cell.Negative, state.Negative.Surface, -currentA, state.TemperatureC);

    public double HeatW(in SpmtState state, double currentA) =>
        cell.HeatW(currentA, Voltage(state, currentA), Bounded(state.Negative.Bulk), Bounded(state.Positive.Bulk), state.TemperatureC);

    // A log may ask for more charge than the particles hold. They go on counting it, and the voltage stays at its extreme.
    private static double Bounded(double stoichiometry) => Math.Clamp(stoichiometry, ElectrodeBalance.Margin, 1 - ElectrodeBalance.Margin);

    private double SurfaceCurrent(Electrode electrode, double outwardA) => outwardA / (cell.AreaM2 * electrode.SurfaceRatio());

    private double Potential(Electrode electrode, double surface, double outwardA, double temperatureC)
    {
        var (theta, j) = (Bounded(surface), SurfaceCurrent(electrode, outwardA));
        var exchange = electrode.ExchangeFactor(temperatureC) * Math.Sqrt(cell.Electrolyte.ConcentrationMolPerM3 * theta * (1 - theta));
        var overpotential = Electrochemistry.KineticVoltage(temperatureC) * Math.Asinh(j / (2 * exchange));
        return electrode.PotentialV.At(theta) + overpotential + (electrode.FilmResistanceOhmM2 * j);
    }
}
