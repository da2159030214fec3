namespace FleetTwin.Lab.Simulation;

/// <summary>
/// One electrode of the simulated 60 Ah cell, at 25 °C. The potentials and lithiation windows are those of the LG M50 in
/// Chen et al., J. Electrochem. Soc. 167, 080534 (2020). The rates are chosen to give an EV cell's 1.3 mΩ over 10 s.
/// </summary>
internal sealed class Electrode
{
    // Linear interpolation over this many intervals is within 0.03 mV of the formulas.
    private const int Intervals = 4096;

    private readonly double[] _potentials;

    private Electrode(Func<double, double> potential) =>
        _potentials = [.. Enumerable.Range(0, Intervals + 2).Select(index => potential((double)index / Intervals))];

    public static Electrode Graphite { get; } = new(x =>
        (1.9793 * Math.Exp(-39.3631 * x)) + 0.2482
        - (0.0909 * Math.Tanh(29.8538 * (x - 0.1234)))
        - (0.04478 * Math.Tanh(14.9159 * (x - 0.2769)))
        - (0.0205 * Math.Tanh(30.4444 * (x - 0.6103))))
    {
        Empty = 0.0263,
        Full = 0.9106,
        DiffusionTimeS = 1200,
        ExchangeCurrentA = 130,
    };

    public static Electrode Nmc { get; } = new(y =>
        4.4875 - (0.809 * y)
        - (0.0428 * Math.Tanh(18.5138 * (y - 0.5542)))
        - (17.7326 * Math.Tanh(15.789 * (y - 0.3117)))
        + (17.5842 * Math.Tanh(15.9308 * (y - 0.312))))
    {
        Empty = 0.854,
        Full = 0.2638,
        DiffusionTimeS = 2400,
        ExchangeCurrentA = 200,
    };

    /// <summary>Lithiation in a new cell at 2.5 V.</summary>
    public double Empty { get; private init; }

    /// <summary>Lithiation in a new cell at 4.2 V.</summary>
    public double Full { get; private init; }

    /// <summary>The particle's radius squared, over its diffusivity.</summary>
    public double DiffusionTimeS { get; private init; }

    /// <summary>At half lithiation.</summary>
    public double ExchangeCurrentA { get; private init; }

    /// <summary>Volts against lithium.</summary>
    public double Potential(double lithiation)
    {
        var position = double.ClampNative(lithiation, 0, 1) * Intervals;
        var index = double.ConvertToIntegerNative<int>(position);
        return _potentials[index] + ((position - index) * (_potentials[index + 1] - _potentials[index]));
    }

    /// <summary>Butler-Volmer: exp(Fη / 2RT) for the overpotential η that drives a current through the surface.</summary>
    public double ReactionFactor(double currentA, double surfaceLithiation)
    {
        // A surface that is quite full or quite empty would stop all current.
        const double LeastAvailability = 1e-3;
        var availability = double.MaxNative(surfaceLithiation * (1 - surfaceLithiation), LeastAvailability);
        var z = currentA / (4 * ExchangeCurrentA * Math.Sqrt(availability));
        return z + Math.Sqrt((z * z) + 1);
    }
}
