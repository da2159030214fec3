namespace FleetTwin.Battery.Limits;

/// <summary>A limit that is passed: the value reached, and the bound on it.</summary>
internal readonly record struct Breach(LimitKind Kind, double Value, double Limit)
{
    /// <summary>Orders the cells that pass the same kind of limit.</summary>
    public double Excess => Math.Abs(Value - Limit);
}

/// <summary>
/// Operating limits as a test of one instant. A limit counts only against a load that drives toward it,
/// so a full cell may be discharged, an empty one charged, and any cell rested.
/// </summary>
internal sealed class LimitWindow(OperatingLimits limits)
{
    private readonly double minVoltage = limits.MinVoltage ?? double.NegativeInfinity;
    private readonly double maxVoltage = limits.MaxVoltage ?? double.PositiveInfinity;
    private readonly double minSoc = limits.MinSoc ?? 0;
    private readonly double maxSoc = limits.MaxSoc ?? 1;
    private readonly double minTemperature = limits.MinTemperature ?? double.NegativeInfinity;
    private readonly double maxTemperature = limits.MaxTemperature ?? double.PositiveInfinity;

    public double MaxCurrentA(int sign) => (sign > 0 ? limits.MaxChargeCurrentA : limits.MaxDischargeCurrentA) ?? 0;

    /// <summary>Volts left before the limit that a current of this sign drives toward.</summary>
    public double VoltageRoom(double voltage, int sign) => sign > 0 ? maxVoltage - voltage : voltage - minVoltage;

    /// <param name="sigmas">How many sigmas of the twin's uncertainty to keep in hand.</param>
    /// <param name="marginV">What they come to in voltage.</param>
    public Breach? Check(in CellProjection cell, double currentA, double sigmas, out double marginV)
    {
        var sign = Math.Sign(currentA);
        marginV = cell.VoltageMargin(sigmas);
        if (sign == 0)
        {
            return null;
        }

        if (Math.Abs(currentA) > MaxCurrentA(sign))
        {
            return new Breach(LimitKind.Current, Math.Abs(currentA), MaxCurrentA(sign));
        }

        var voltage = cell.Voltage + (sign * marginV);
        if (VoltageRoom(voltage, sign) < 0)
        {
            return new Breach(LimitKind.Voltage, voltage, sign > 0 ? maxVoltage : minVoltage);
        }

        var soc = cell.Soc + (sigmas > 0 ? sign * sigmas * cell.SocSigma : 0);
        if (sign > 0 ? soc > maxSoc : soc < minSoc)
        {
            return new Breach(LimitKind.Soc, soc, sign > 0 ? maxSoc : minSoc);
        }

        var hottest = cell.TemperatureC + (sigmas * cell.TemperatureSigma);
        if (hottest > maxTemperature)
        {
            return new Breach(LimitKind.Temperature, hottest, maxTemperature);
        }

        // A load warms the cell, but may not begin below the cold limit.
        return cell.StartTemperatureC < minTemperature ? new Breach(LimitKind.Temperature, cell.StartTemperatureC, minTemperature) : null;
    }
}
