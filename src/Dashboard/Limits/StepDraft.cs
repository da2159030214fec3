using FleetTwin.Battery;
using FleetTwin.Battery.Limits;

namespace FleetTwin.Dashboard.Limits;

public enum LoadUnit
{
    Amperes,
    Watts,
    Kilowatts,
}

/// <summary>One row of the load editor. It names the direction, so that nobody has to know the sign convention.</summary>
public sealed class StepDraft
{
    public bool Charging { get; set; }

    public double? Size { get; set; }

    public LoadUnit Unit { get; set; }

    public double? DurationS { get; set; }

    internal LoadStep ToStep()
    {
        if (Size is not (>= 0 and var size) || DurationS is not { } durationS)
        {
            throw new BadInputException("Every step needs a duration, and a size of 0 or more.");
        }

        var signed = (Charging ? size : -size) * (Unit == LoadUnit.Kilowatts ? 1000 : 1);
        return Unit == LoadUnit.Amperes ? new LoadStep(durationS, CurrentA: signed) : new LoadStep(durationS, PowerW: signed);
    }
}
