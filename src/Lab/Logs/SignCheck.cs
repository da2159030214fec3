namespace FleetTwin.Lab.Logs;

/// <summary>
/// Tests the current's sign against the voltage. Through its resistance and its charge alike, a cell's voltage moves the way
/// its current points, so the sum of I·ΔV is positive. Rows are also averaged over minutes, since current and voltage may be sampled apart.
/// </summary>
internal sealed class SignCheck
{
    public const string Remedy = "Add --discharge-positive if positive current discharges in this log, or remove it if it charges.";

    private const double BlockS = 60;

    // Anything may have happened during a longer pause.
    private const double MaxStepS = 1800;

    // Standard errors that the sum must lie below zero. One step of the current counts as one, however large.
    private const double Significance = 3;

    private Evidence _rows;
    private Evidence _blocks;
    private (double StartS, double CurrentSum, double VoltageSum, int Count) _block;

    public bool IsContradicted => _blocks.Score < -Significance || (_rows.Score < -Significance && _blocks.Score <= 0);

    public void Add(double timeS, double currentA, double voltage)
    {
        if (double.IsNaN(voltage))
        {
            return;
        }

        _rows.Add(timeS, currentA, voltage);
        if (_block.Count > 0 && timeS - _block.StartS >= BlockS)
        {
            _blocks.Add(_block.StartS, _block.CurrentSum / _block.Count, _block.VoltageSum / _block.Count);
            _block = default;
        }

        _block = (_block.Count == 0 ? timeS : _block.StartS, _block.CurrentSum + currentA, _block.VoltageSum + voltage, _block.Count + 1);
    }

    private struct Evidence
    {
        // Caps the say of one bad reading, or of the plunge at the end of a discharge.
        private const double MaxChangeV = 0.05;

        private (double TimeS, double Voltage)? _last;
        private double _sum;
        private double _sumOfSquares;

        public readonly double Score => _sumOfSquares > 0 ? _sum / Math.Sqrt(_sumOfSquares) : 0;

        public void Add(double timeS, double currentA, double voltage)
        {
            if (_last is var (lastS, lastVoltage) && timeS - lastS <= MaxStepS)
            {
                var term = currentA * Math.Clamp(voltage - lastVoltage, -MaxChangeV, MaxChangeV);
                _sum += term;
                _sumOfSquares += term * term;
            }

            _last = (timeS, voltage);
        }
    }
}
