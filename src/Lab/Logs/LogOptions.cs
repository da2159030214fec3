namespace FleetTwin.Lab.Logs;

/// <summary>What the user says about a log, to settle what the file leaves in doubt.</summary>
internal sealed record LogOptions
{
    public static LogOptions Default { get; } = new();

    /// <summary>Which columns to use, as in <c>time=COL,current=COL,voltage=COL+COL*,temperature=COL*</c>.</summary>
    public string? Map { get; init; }

    public bool DischargePositive { get; init; }
}
