using FleetTwin.Battery.Spmt;

namespace FleetTwin.Lab.Dfn;

/// <summary>What the DFN holds for each finite volume, and the cell's lumped temperature.</summary>
internal sealed class DfnState(int volumes)
{
    /// <summary>Those of the separator's volumes are unused.</summary>
    public Particle[] Particles { get; } = new Particle[volumes];

    public double[] ElectrolyteMolPerM3 { get; } = new double[volumes];

    /// <summary>The current that left the particles' surface over the last step.</summary>
    public double[] ReactionAPerM2 { get; } = new double[volumes];

    public double TemperatureC { get; set; }
}
