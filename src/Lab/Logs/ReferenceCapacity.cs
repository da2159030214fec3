namespace FleetTwin.Lab.Logs;

/// <summary>A capacity measured at one point of a cell's life.</summary>
internal readonly record struct ReferenceCapacity(int? Cycle, double TimeS, double CapacityAh);
