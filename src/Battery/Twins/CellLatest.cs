namespace FleetTwin.Battery.Twins;

/// <summary>A cell's last sample, and what its pack makes of the cell. The fields are those of <see cref="CellReport"/>.</summary>
internal readonly record struct CellLatest(long Samples, double? Voltage, double? PredictedVoltage, double? Temperature, double Drift, CellStatus Status);
