namespace FleetTwin.Battery.Estimation;

/// <summary>One cell's share of a frame.</summary>
/// <param name="DtS">The interval that ends at this sample.</param>
/// <param name="CurrentA">Current of the series position over that interval. Positive charges.</param>
/// <param name="Voltage">NaN is a missing reading.</param>
/// <param name="TemperatureC">NaN when unknown.</param>
/// <param name="Gap">The current over the interval is unknown; <paramref name="CurrentA"/> holds only at its end.</param>
internal readonly record struct CellSample(double TimeS, double DtS, double CurrentA, double Voltage, double TemperatureC, bool Gap);
