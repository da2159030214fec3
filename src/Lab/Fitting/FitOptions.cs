using FleetTwin.Battery.Limits;
using FleetTwin.Battery.Models;

namespace FleetTwin.Lab.Fitting;

internal sealed record FitOptions
{
    public string Kind { get; init; } = ModelKinds.Twin;

    public string Name { get; init; } = "model";

    public string? Description { get; init; }

    public string? Credit { get; init; }

    public string? Licence { get; init; }

    public int Seed { get; init; } = 1;

    /// <summary>Whether the logs are of ordinary use. Logs of several cells always are.</summary>
    public bool FieldData { get; init; }

    /// <summary>The new cell's capacity, for logs that do not reach from full to empty.</summary>
    public double? CapacityAh { get; init; }

    /// <summary>What is left out is taken from the logs.</summary>
    public OperatingLimits Limits { get; init; } = new();

    /// <summary>The width of the net's two hidden layers.</summary>
    public int HiddenWidth { get; init; } = 32;

    /// <summary>Scales the length of the net's training; 0 fits the physics alone.</summary>
    public double Effort { get; init; } = 1;

    /// <summary>The file that describes the cell of the SPMT kinds; null for the built-in LCO cell.</summary>
    public string? ParameterFile { get; init; }

    /// <summary>Told the stage of the work and the share of that stage that is done.</summary>
    public Action<string, double>? Progress { get; init; }

    /// <summary>Told what the logs lack, and what was assumed in its place.</summary>
    public Action<string>? Warn { get; init; }

    public CancellationToken Cancellation { get; init; }
}
