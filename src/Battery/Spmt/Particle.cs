using System.Runtime.CompilerServices;

namespace FleetTwin.Battery.Spmt;

[InlineArray(Count)]
internal struct DiffusionModes
{
    // With 16, the slowest mode that is lumped with the rest dies away within a second in graphite at 25 °C.
    public const int Count = 16;

    private double _first;
}

/// <summary>The stoichiometry in a sphere: its mean, and what each eigenfunction of Fick's law adds to that at the surface.</summary>
internal struct Particle(double stoichiometry)
{
    public double Bulk = stoichiometry;
    public double Surface = stoichiometry;
    public DiffusionModes Modes;
}

/// <summary>
/// Fick's law in a sphere over one interval of constant flux and temperature, solved exactly mode by mode:
/// ż_k = −λ_k²(D/R²)z_k − 2J/R with tan λ_k = λ_k, and the mean falls at 3J/R. The flux J is j/(F·c_max),
/// for a current j that leaves the surface, in A/m².
/// </summary>
internal readonly struct DiffusionStep
{
    private static readonly (double Rate, double Weight)[] Spectrum = FindSpectrum();

    private readonly DiffusionModes _decay;
    private readonly DiffusionModes _gain;
    private readonly double _bulkGain;

    public DiffusionStep(Electrode electrode, double dtS, double temperatureC)
    {
        var radius = electrode.ParticleRadiusM;
        var diffusivity = electrode.DiffusivityM2PerS * Electrochemistry.Arrhenius(electrode.DiffusivityActivationJPerMol, temperatureC);
        var fluxPerCurrent = 1 / (Electrochemistry.FaradayCPerMol * electrode.MaxConcentrationMolPerM3);
        SurfaceGain = _bulkGain = -3 * fluxPerCurrent * dtS / radius;
        for (var k = 0; k < DiffusionModes.Count; k++)
        {
            _decay[k] = Math.Exp(-Spectrum[k].Rate * diffusivity * dtS / (radius * radius));
            _gain[k] = -2 * Spectrum[k].Weight * fluxPerCurrent * radius / diffusivity * (1 - _decay[k]);
            SurfaceGain += _gain[k];
        }
    }

    /// <summary>What each A/m² adds to the surface stoichiometry at the end of the interval.</summary>
    public double SurfaceGain { get; }

    /// <summary>The surface stoichiometry at the end of the interval if no current flows.</summary>
    public double RestingSurface(in Particle particle)
    {
        var surface = particle.Bulk;
        for (var k = 0; k < DiffusionModes.Count; k++)
        {
            surface += _decay[k] * particle.Modes[k];
        }

        return surface;
    }

    public void Advance(ref Particle particle, double currentAPerM2)
    {
        particle.Surface = particle.Bulk += _bulkGain * currentAPerM2;
        for (var k = 0; k < DiffusionModes.Count; k++)
        {
            particle.Surface += particle.Modes[k] = (_decay[k] * particle.Modes[k]) + (_gain[k] * currentAPerM2);
        }
    }

    // The last mode stands for all that are left out. It keeps the sums Σλ⁻² = 1/10 and Σλ⁻⁴ = 1/350,
    // so the steady difference between surface and mean is exact, and so is its mean delay.
    private static (double Rate, double Weight)[] FindSpectrum()
    {
        var spectrum = new (double Rate, double Weight)[DiffusionModes.Count];
        var (weightLeft, delayLeft) = (1 / 10.0, 1 / 350.0);
        for (var k = 0; k < spectrum.Length - 1; k++)
        {
            var root = (k + 1.5) * Math.PI;
            for (var iteration = 0; iteration < 20; iteration++)
            {
                root = ((k + 1) * Math.PI) + Math.Atan(root);
            }

            spectrum[k] = (root * root, 1 / (root * root));
            weightLeft -= spectrum[k].Weight;
            delayLeft -= spectrum[k].Weight / spectrum[k].Rate;
        }

        spectrum[^1] = (weightLeft / delayLeft, weightLeft);
        return spectrum;
    }
}
