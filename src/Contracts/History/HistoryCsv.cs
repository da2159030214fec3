using System.Globalization;
using FleetTwin.Battery;

namespace FleetTwin.Contracts.History;

/// <summary>A cell's history as a Battery Data Format file, which <c>analyze</c> and <c>fit</c> read back. It holds numbers and times only, so no formula.</summary>
internal static class HistoryCsv
{
    public const string Header =
        "Unix Time / s,Time,Current / A,Voltage / V,Surface Temperature / degC,Predicted Voltage / V,Physics Voltage / V,Residual Sigma / V," +
        "SoC / 1,SoC Sigma / 1,SoH / 1,SoH Sigma / 1,Capacity / Ah,Resistance Factor / 1,Drift / 1";

    public static string Row(HistoryPoint p) => string.Create(
        CultureInfo.InvariantCulture,
        $"{UnixTime.ToSeconds(p.Time)},{p.Time:yyyy-MM-dd'T'HH:mm:ss.FFFFFF'Z'},{p.CurrentA},{p.Voltage},{p.Temperature},{p.PredictedVoltage},{p.PhysicsVoltage}," +
        $"{p.ResidualSigma},{p.Soc},{p.SocSigma},{p.Soh},{p.SohSigma},{p.CapacityAh},{p.ResistanceFactor},{p.Drift}");
}
