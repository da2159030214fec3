namespace FleetTwin.Battery.Models;

/// <summary>How a cell differs from the model's new cell, for which both are 1.</summary>
/// <param name="ResistanceFactor">Scales the overpotential, on top of any growth that the model itself ties to SoH.</param>
internal readonly record struct CellCondition(double Soh, double ResistanceFactor)
{
    public static CellCondition New => new(1, 1);
}
