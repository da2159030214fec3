namespace FleetTwin.Battery.Twins;

/// <summary>One cell at one sample. Both predictions are made before the voltage is seen; a missing reading is NaN.</summary>
/// <param name="ResidualSigma">The expected spread of measured less predicted voltage, in volts.</param>
public readonly record struct TracePoint(
    double TimeS,
    double CurrentA,
    double Temperature,
    double Voltage,
    double PredictedVoltage,
    double PhysicsVoltage,
    double ResidualSigma,
    double Soc,
    double SocSigma,
    double CapacityAh,
    double CapacitySigmaAh,
    double ResistanceFactor,
    double Drift);
