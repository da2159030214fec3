namespace FleetTwin.Lab.Simulation;

/// <summary>What goes wrong in a simulated cell. Each kind names the unit of its size.</summary>
internal enum FaultKind
{
    /// <summary>A short inside the cell. The size is its current as a C-rate: 0.0005 is C/2000.</summary>
    Leak,

    /// <summary>The size is the share of resistance added.</summary>
    Resistance,

    /// <summary>The size is the share of capacity lost.</summary>
    Capacity,

    /// <summary>The cell loses charge once. The size is the SoC lost.</summary>
    Imbalance,

    /// <summary>The cell is well and its voltage reading is not. The size is the error in volts.</summary>
    Sensor,

    /// <summary>The cell's surroundings are warmer than the pack's. The size is in kelvins.</summary>
    Overheating,
}

/// <param name="Cell">From 1.</param>
/// <param name="AfterS">When it begins, from the start of the simulation.</param>
/// <param name="RampS">How long it takes to grow to its full size.</param>
internal sealed record SimulatedFault(FaultKind Kind, int Cell, double AfterS, double Size, double RampS = 0)
{
    /// <summary>The sizes that a kind takes, its size when none is given, and their unit.</summary>
    public static (double Min, double Max, double Usual, string Unit) SizesOf(FaultKind kind) => kind switch
    {
        FaultKind.Leak => (0, 1, 0.002, "C"),
        FaultKind.Resistance => (0, 10, 0.3, "share of resistance"),
        FaultKind.Capacity => (0, 0.8, 0.08, "share of capacity"),
        FaultKind.Imbalance => (-0.5, 0.5, 0.08, "SoC"),
        FaultKind.Sensor => (-5, 5, 0.04, "V"),
        _ => (0, 100, 15, "K"),
    };

    public double SizeAt(double elapsedS) => elapsedS < AfterS ? 0 : elapsedS >= AfterS + RampS ? Size : Size * (elapsedS - AfterS) / RampS;

    public void Validate(int cellCount)
    {
        var name = $"The {Kind.ToString().ToLowerInvariant()} fault's";
        var sizes = SizesOf(Kind);
        SimulationInput.Require($"{name} cell", Cell, 1, cellCount);
        SimulationInput.Require($"{name} size ({sizes.Unit})", Size, sizes.Min, sizes.Max);
        SimulationInput.Require($"{name} start in seconds", AfterS, 0, SimulationInput.MaxDurationS);
        SimulationInput.Require($"{name} ramp in seconds", RampS, 0, SimulationInput.MaxDurationS);
    }
}
