namespace FleetTwin.Lab.Simulation;

/// <summary>Diffusion in a sphere: its mean lithiation, and three modes whose sum is how far the surface leads the mean.</summary>
internal readonly record struct Particle(double Mean, double Slow = 0, double Middle = 0, double Fast = 0)
{
    public double Surface => Mean + Slow + Middle + Fast;

    /// <summary>Exact for a flux that is constant over the step, and so stable for any step.</summary>
    public Particle After(double lithiationAdded, in DiffusionStep step) => new(
        Mean + lithiationAdded,
        step.Slow.Apply(Slow, lithiationAdded),
        step.Middle.Apply(Middle, lithiationAdded),
        step.Fast.Apply(Fast, lithiationAdded));
}

/// <summary>The modes of a <see cref="Particle"/> over one step.</summary>
internal readonly record struct DiffusionStep(Lag Slow, Lag Middle, Lag Fast)
{
    // Squares of the first two roots of tan λ = λ. Over all roots, 1/λ² sums to 1/10.
    private const double SlowRate = 20.19;
    private const double MiddleRate = 59.68;

    // The third mode stands for all the rest, with their joint weight and about their median rate.
    private const double FastWeight = 0.1 - (1 / SlowRate) - (1 / MiddleRate);
    private const double FastRate = 350;

    public static DiffusionStep Of(double diffusionTimeS, double stepS)
    {
        var lead = 2.0 / 3 * diffusionTimeS / stepS;
        return new(
            Lag.Of(diffusionTimeS / SlowRate, lead / SlowRate, stepS),
            Lag.Of(diffusionTimeS / MiddleRate, lead / MiddleRate, stepS),
            Lag.Of(diffusionTimeS / FastRate, lead * FastWeight, stepS));
    }
}

/// <summary>A first-order lag over one step of constant input.</summary>
internal readonly record struct Lag(double Decay, double Gain)
{
    public static Lag Of(double timeConstantS, double steadyGain, double stepS)
    {
        var decay = Math.Exp(-stepS / timeConstantS);
        return new(decay, steadyGain * (1 - decay));
    }

    public double Apply(double value, double input)
    {
        // A long rest would otherwise decay into subnormal numbers, which are many times slower.
        const double Negligible = 1e-30;
        return (Decay * value) + (Gain * input) + Negligible;
    }
}
