namespace FleetTwin.Lab.Simulation;

/// <summary>A pack's measuring electronics. Every channel has a fixed error, noise and a resolution, sized like those of an automotive BMS.</summary>
internal sealed class PackSensors
{
    private const double VoltageOffsetSigmaV = 0.001;
    private const double VoltageNoiseV = 0.0007;
    private const double CountsPerVolt = 1000;

    // A shunt that is zeroed at rest: 0.4% of SoC a day. Five times that is a sensor fault.
    private const double CurrentOffsetSigmaA = 0.01;
    private const double CurrentGainSigma = 0.003;
    private const double CurrentNoiseA = 0.08;
    private const double CountsPerAmpere = 10;
    private const double TemperatureOffsetSigmaK = 0.3;
    private const double TemperatureNoiseK = 0.05;
    private const double CountsPerKelvin = 10;

    private readonly SimulatedCell[] cells;
    private readonly SeededRandom random;
    private readonly double[] voltageOffsets;
    private readonly (SimulatedCell Cell, double OffsetK)[] probes;
    private readonly double currentOffsetA;
    private readonly double currentGain;

    public PackSensors(SimulatedCell[] cells, int probeCount, SeededRandom random)
    {
        this.cells = cells;
        this.random = random;
        currentOffsetA = random.Gaussian(CurrentOffsetSigmaA);
        currentGain = 1 + random.Gaussian(CurrentGainSigma);
        voltageOffsets = Array.ConvertAll(cells, _ => random.Gaussian(VoltageOffsetSigmaV));
        probes = [.. Enumerable.Range(0, probeCount).Select(probe => (cells[(int)((probe + 0.5) * cells.Length / probeCount)], random.Gaussian(TemperatureOffsetSigmaK)))];
    }

    public void AddVoltageOffset(int cellIndex, double volts) => voltageOffsets[cellIndex] += volts;

    public double ReadCurrent(double currentA) => Quantise((currentGain * currentA) + currentOffsetA + random.Gaussian(CurrentNoiseA), CountsPerAmpere);

    public float[] ReadVoltages()
    {
        var readings = new float[cells.Length];
        for (var index = 0; index < readings.Length; index++)
        {
            readings[index] = (float)Quantise(cells[index].Voltage + voltageOffsets[index] + random.Gaussian(VoltageNoiseV), CountsPerVolt);
        }

        return readings;
    }

    public float[] ReadTemperatures()
    {
        var readings = new float[probes.Length];
        for (var index = 0; index < readings.Length; index++)
        {
            readings[index] = (float)Quantise(probes[index].Cell.TemperatureC + probes[index].OffsetK + random.Gaussian(TemperatureNoiseK), CountsPerKelvin);
        }

        return readings;
    }

    // Adding zero turns a negative zero into zero.
    private static double Quantise(double value, double countsPerUnit) => (Math.Round(value * countsPerUnit) / countsPerUnit) + 0.0;
}
