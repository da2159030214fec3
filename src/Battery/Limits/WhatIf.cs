namespace FleetTwin.Battery.Limits;

/// <summary>A load to try, from the twin's present state unless a condition is given.</summary>
public sealed record WhatIfRequest
{
    public required IReadOnlyList<LoadStep> Steps { get; init; }

    public double? Soc { get; init; }

    public double? Soh { get; init; }

    public double? Temperature { get; init; }

    public OperatingLimits? Limits { get; init; }
}

/// <summary>A constant current or a constant power; positive charges. For a pack, the power is the whole pack's.</summary>
public sealed record LoadStep(double DurationS, double? CurrentA = null, double? PowerW = null);

/// <summary>What a load would do. Voltages are a cell's; for a pack, the minimum and maximum are over its cells.</summary>
public sealed record WhatIfResult
{
    /// <summary>Whether the best estimate stays within every limit.</summary>
    public required bool Feasible { get; init; }

    /// <summary>Whether it also does with a margin for the twin's uncertainty.</summary>
    public required bool FeasibleWithMargin { get; init; }

    public Violation? FirstViolation { get; init; }

    public required double MinVoltage { get; init; }

    public required double MaxVoltage { get; init; }

    /// <summary>For a pack, the cell that ends nearest to a voltage limit.</summary>
    public required double EndVoltage { get; init; }

    public required double EndSoc { get; init; }

    public required double MaxTemperature { get; init; }

    /// <summary>Energy into the cell or the pack: negative for a discharge.</summary>
    public required double EnergyWh { get; init; }

    /// <summary>The limits that were applied, with every default filled in.</summary>
    public required OperatingLimits Limits { get; init; }

    public required IReadOnlyList<WhatIfPoint> Trace { get; init; }

    public required bool Reliable { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }
}

public sealed record Violation(double TimeS, LimitKind LimitedBy, double Value, double Limit, int? Cell, string Message);

/// <summary>One instant of a what-if. For a pack, the cell values are those of the cell nearest to a voltage limit.</summary>
public sealed record WhatIfPoint(double TimeS, double CurrentA, double PowerW, double Voltage, double Soc, double Temperature, double? PackVoltage);
