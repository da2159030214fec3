using FleetTwin.Battery.Models;
using FleetTwin.Battery.Twins;

namespace FleetTwin.Contracts.Fleets;

/// <summary>A cell as fleet lists show it: the main fields of a <see cref="CellReport"/>, to about six digits, and where the cell is.</summary>
public sealed record FleetCell(
    string Fleet,
    string Pack,
    int Cell,
    string? Label,
    DateTime? Time,
    long Samples,
    double? Voltage,
    double? PredictedVoltage,
    double? Temperature,
    double Soc,
    double SocSigma,
    double Soh,
    double SohSigma,
    double CapacityAh,
    NdcState Ndc,
    double Drift,
    CellStatus Status);
