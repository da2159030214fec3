using System.Globalization;
using System.Text.Unicode;
using FleetTwin.Battery.Twins;

namespace FleetTwin.Lab.Analysis;

/// <summary>Writes the twin's trace as CSV, a row per cell and usable reading. The file is not touched before there is a row, or <see cref="Complete"/>.</summary>
internal sealed class TraceWriter(string path) : IDisposable
{
    // The widest double has 309 digits, and a row has 11 numbers.
    private readonly byte[] _row = new byte[4096];
    private FileStream? _file;

    private static ReadOnlySpan<byte> Header =>
        "Test Time / s,Cell,Voltage / V,Predicted Voltage / V,SoC / 1,Capacity / Ah,Capacity Sigma / Ah,SoC Sigma / 1,Resistance Factor / 1,Drift / 1,Current / A\n"u8;

    public void Add(int cell, TracePoint point)
    {
        if (double.IsNaN(point.Voltage))
        {
            return;
        }

        Utf8.TryWrite(
            _row,
            CultureInfo.InvariantCulture,
            $"{point.TimeS},{cell},{(float)point.Voltage},{point.PredictedVoltage:F5},{point.Soc:F5},{(float)point.CapacityAh},{point.CapacitySigmaAh:G4},{point.SocSigma:F4},{point.ResistanceFactor:F4},{point.Drift:F3},{(float)point.CurrentA}\n",
            out var length);
        Open().Write(_row, 0, length);
    }

    public void Complete() => Open().Flush();

    public void Dispose() => _file?.Dispose();

    private FileStream Open()
    {
        if (_file is null)
        {
            _file = new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 1 << 16);
            _file.Write(Header);
        }

        return _file;
    }
}
