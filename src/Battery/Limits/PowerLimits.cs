namespace FleetTwin.Battery.Limits;

public enum LimitKind
{
    Voltage,
    Current,
    Soc,
    Temperature,

    /// <summary>No current delivers more power.</summary>
    Power,
}

/// <summary>The largest constant current that stays within every limit for the whole horizon.</summary>
/// <param name="Reliable">False when the twin is stale, still learning or outside its model's range.</param>
/// <param name="Warnings">Why the answer is not reliable, and anything else to know before acting on it.</param>
public sealed record PowerLimits(double HorizonS, PowerLimit Discharge, PowerLimit Charge, bool Reliable, IReadOnlyList<string> Warnings);

/// <summary>One direction's limit, as magnitudes. The first two values keep a margin for the twin's uncertainty.</summary>
/// <param name="PowerW">A power that can be held for the horizon: as a rule, the current times the lowest voltage on the way.</param>
/// <param name="LimitingCell">In a pack's answer, the cell that reaches its limit first.</param>
public sealed record PowerLimit(double CurrentA, double PowerW, LimitKind LimitedBy, double CurrentWithoutMarginA, double PowerWithoutMarginW, int? LimitingCell);
