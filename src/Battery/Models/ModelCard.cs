using System.Text.Json;
using FleetTwin.Battery.Limits;
using FleetTwin.Battery.Models.Circuits;

namespace FleetTwin.Battery.Models;

/// <summary>Everything about a model but its net's weights: the JSON half of a <c>.ftmodel</c> file.</summary>
public sealed record ModelCard
{
    /// <summary>The newest format that this program reads, and the one it writes.</summary>
    public const int CurrentVersion = 1;

    public int Version { get; init; } = CurrentVersion;

    public required string Name { get; init; }

    /// <summary>One of <see cref="ModelKinds.All"/>.</summary>
    public required string Kind { get; init; }

    public string? Description { get; init; }

    /// <summary>Who measured the data that the model was fitted on.</summary>
    public string? Credit { get; init; }

    public string? Licence { get; init; }

    /// <summary>The charge between SoC 0 and 1 of the new cell.</summary>
    public required double CapacityAh { get; init; }

    /// <summary>What is left out takes a cautious default.</summary>
    public OperatingLimits Limits { get; init; } = new();

    /// <summary>Null where the logs did not show it; a default scaled by capacity is used then.</summary>
    public ThermalParameters? Thermal { get; init; }

    /// <summary>The physics of the <c>twin</c> kind.</summary>
    public TwinParameters? Twin { get; init; }

    /// <summary>The physics of the paper's NDC kinds.</summary>
    public NdcParameters? Ndc { get; init; }

    /// <summary>The physics of the SPMT kinds, in the form of their parameter file.</summary>
    public JsonElement? Spmt { get; init; }

    /// <summary>Null for physics alone.</summary>
    public NetCard? Net { get; init; }

    /// <summary>Where the model was trained. A signal that is not listed does not limit trust.</summary>
    public IReadOnlyList<SignalRange> TrainingRange { get; init; } = [];

    public ErrorModel Error { get; init; } = new();

    /// <summary>Open-loop errors on the logs that the model was fitted on.</summary>
    public IReadOnlyList<LogScore> Scores { get; init; } = [];

    /// <summary>The seed that the net was trained with.</summary>
    public int? Seed { get; init; }
}

/// <summary>The lumped heat balance C dT/dt = heat − G (T − ambient) of one cell.</summary>
public sealed record ThermalParameters(double HeatCapacityJPerK, double CoolingWPerK)
{
    // A 3 Ah cylindrical cell weighs about 50 g at 1 J/(g K), and loses about 0.06 W/K to still air.
    private const double TypicalCapacityAh = 3;
    private const double TypicalHeatCapacityJPerK = 50;
    private const double TypicalCoolingWPerK = 0.06;

    /// <summary>Mass grows with capacity, and surface with its two-thirds power.</summary>
    public static ThermalParameters Typical(double capacityAh) =>
        new(TypicalHeatCapacityJPerK * capacityAh / TypicalCapacityAh, TypicalCoolingWPerK * Math.Pow(capacityAh / TypicalCapacityAh, 2.0 / 3));
}

/// <summary>What a hybrid model's net predicts.</summary>
public enum NetOutput
{
    /// <summary>HYBRID-1: volts to add to the physical model's voltage.</summary>
    Residual,

    /// <summary>HYBRID-2: the terminal voltage itself.</summary>
    Voltage,
}

/// <param name="Inputs">Signals of the physical model, unscaled, in the order of the net's input columns.</param>
public sealed record NetCard(IReadOnlyList<string> Inputs, NetOutput Output);

/// <summary>The values that a signal took in training.</summary>
/// <param name="Fade">How far outside them trust is gone, in the signal's unit.</param>
public sealed record SignalRange(string Signal, double Min, double Max, double Fade);

/// <summary>The expected voltage error: σ² = <see cref="AtRestV"/>(SoC)² + (<see cref="OverpotentialShare"/> × overpotential)².</summary>
public sealed record ErrorModel
{
    /// <summary>At evenly spaced SoC from 0 to 1; one value holds everywhere. The default suits a rough model.</summary>
    public IReadOnlyList<double> AtRestV { get; init; } = [0.015];

    public double OverpotentialShare { get; init; } = 0.15;

    /// <summary>The relative uncertainty of the card's capacity; 0 where it was measured.</summary>
    public double CapacityShare { get; init; }
}

/// <summary>Open-loop errors on one log.</summary>
public sealed record LogScore(string Log, int Rows, double PhysicsRmseMv, double HybridRmseMv, double MaxErrorMv);
