using FleetTwin.Battery.Estimation;
using FleetTwin.Battery.Models;
using FleetTwin.Battery.Twins;

namespace FleetTwin.Battery.Limits;

/// <summary>
/// A copy of one cell's twin, run forward with no readings: the hybrid model, a lumped heat balance, and the uncertainty that
/// the twin started with. The surroundings are taken to be at the cell's starting temperature, which overstates a warm cell's heating.
/// </summary>
internal struct CellProjection
{
    // A temperature sensor's error, and the share of a predicted rise that one lump of unknown mounting may miss.
    private const double TemperatureReadingSigmaK = 0.5;
    private const double TemperatureRiseShare = 0.2;

    // The twin learns one resistance factor from past loads. Under a load of another size or length, the drop differs by about this share.
    private const double OtherLoadShare = 0.05;

    private readonly CellModel model;
    private readonly CellCondition condition;
    private readonly double currentShare;
    private readonly double startSoc;
    private readonly double startSocSigma;
    private readonly double capacityShareSigma;
    private readonly double resistanceFactorSigma;
    private readonly double startBiasV;
    private readonly double readingSigmaV;
    private CircuitState circuit;
    private Prediction prediction;
    private double modelA;
    private double predictedAtC;
    private double biasShare = 1;

    private CellProjection(in CellSnapshot cell, int number, CellModel model)
    {
        this.model = model;
        Number = number;
        condition = cell.Condition;
        currentShare = 1 / cell.Scale;
        circuit = cell.Circuit;
        Soc = startSoc = model.Soc(circuit);
        TemperatureC = StartTemperatureC = cell.TemperatureC;
        startSocSigma = cell.SocSigma;
        capacityShareSigma = cell.SohSigma / condition.Soh;
        resistanceFactorSigma = double.Hypot(cell.ResistanceFactorSigma, OtherLoadShare * condition.ResistanceFactor);
        startBiasV = cell.VoltageBias;
        readingSigmaV = cell.VoltageSigma;
    }

    /// <summary>The series position, from 1.</summary>
    public int Number { get; }

    public double StartTemperatureC { get; }

    public double TemperatureC { get; private set; }

    public double Soc { get; private set; }

    /// <summary>At the end of the last interval.</summary>
    public double Voltage { get; private set; }

    public readonly double Trust => prediction.Trust;

    /// <summary>The starting SoC's error, and the capacity's over the charge moved since.</summary>
    public readonly double SocSigma => Math.Sqrt(Square(startSocSigma) + Square(capacityShareSigma * (Soc - startSoc)));

    public readonly double TemperatureSigma => TemperatureReadingSigmaK + (TemperatureRiseShare * Math.Abs(TemperatureC - StartTemperatureC));

    /// <summary>The cells that have a state, under their own numbers.</summary>
    public static CellProjection[] Of(ReadOnlySpan<CellSnapshot> cells, TwinSettings settings)
    {
        var projections = new List<CellProjection>(cells.Length);
        for (var index = 0; index < cells.Length; index++)
        {
            if (cells[index].HasState)
            {
                projections.Add(new CellProjection(cells[index], index + 1, settings.Model));
            }
        }

        return [.. projections];
    }

    public void Advance(double currentA, double intervalS)
    {
        (modelA, predictedAtC) = (currentA * currentShare, TemperatureC);
        var socBefore = Soc;
        model.Advance(ref circuit, modelA, intervalS, TemperatureC, condition);
        prediction = model.Predict(circuit, modelA, TemperatureC, condition);
        Soc = model.Soc(circuit);

        // The model's present error belongs to this part of the OCV curve, and says little about the next.
        biasShare /= 1 + (Math.Abs(Soc - socBefore) / FilterTuning.OcvBiasTravel);
        Voltage = Math.Max(0, prediction.Voltage + (biasShare * startBiasV));

        // C dT/dt = I (V − OCV) − G (T − T₀), by an implicit step, which is stable for any interval.
        var heatW = Math.Max(0, modelA * (prediction.Voltage - model.Ocv(Soc)));
        var (capacity, cooling) = model.Thermal;
        TemperatureC += intervalS * (heatW - (cooling * (TemperatureC - StartTemperatureC))) / (capacity + (intervalS * cooling));
    }

    /// <summary>How far the voltage may lie beyond <see cref="Voltage"/>, in the direction that the last current drove it.</summary>
    public readonly double VoltageMargin(double sigmas)
    {
        if (sigmas == 0)
        {
            return 0;
        }

        // Near a knee the OCV's slope misleads either way, so the model is asked at the other SoC.
        var shifted = circuit;
        model.ShiftSoc(ref shifted, Math.CopySign(sigmas * SocSigma, modelA));
        var fromSocV = model.Predict(shifted, modelA, predictedAtC, condition).Voltage - prediction.Voltage;
        var variance = Square(prediction.Sigma) + Square(readingSigmaV) + Square(prediction.Overpotential * resistanceFactorSigma);
        return Math.Sqrt(Square(fromSocV) + (Square(sigmas) * variance));
    }

    private static double Square(double value) => value * value;
}
