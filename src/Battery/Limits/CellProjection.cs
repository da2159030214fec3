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

    // Halvings of a span of the time grid before a straight line takes over. Each quarters the line's error.
    private const int SpanHalvings = 6;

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
    private double voltage;
    private double temperatureC;
    private Outlook? betweenInstants;

    private CellProjection(in CellSnapshot cell, int number, CellModel model)
    {
        this.model = model;
        Number = number;
        condition = cell.Condition;
        currentShare = 1 / cell.Scale;
        circuit = cell.Circuit;
        Soc = startSoc = model.Soc(circuit);
        temperatureC = StartTemperatureC = cell.TemperatureC;
        startSocSigma = cell.SocSigma;
        capacityShareSigma = cell.SohSigma / condition.Soh;
        resistanceFactorSigma = double.Hypot(cell.ResistanceFactorSigma, OtherLoadShare * condition.ResistanceFactor);
        startBiasV = cell.VoltageBias;
        readingSigmaV = cell.VoltageSigma;
    }

    /// <summary>The series position, from 1.</summary>
    public int Number { get; }

    public double StartTemperatureC { get; }

    public readonly double TemperatureC => betweenInstants?.TemperatureC ?? temperatureC;

    public double Soc { get; private set; }

    /// <summary>At the end of the last interval.</summary>
    public readonly double Voltage => betweenInstants?.Voltage ?? voltage;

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

    /// <summary>
    /// Holds a current. If the interval ends inside a span of the time grid, the state is exact all the same, but the voltage and the
    /// temperature are read from a curve that moves only one way across the span. So they are never worse than at both of its ends,
    /// and a load that keeps its limits also keeps them when it is cut short.
    /// </summary>
    /// <param name="spanS">From now to the grid's next instant, or 0 to read the model as it is.</param>
    public void Advance(double currentA, double intervalS, double spanS)
    {
        Outlook? outlook = intervalS < spanS ? Within(currentA, intervalS, spanS) : null;
        Step(currentA, intervalS);
        betweenInstants = outlook;
    }

    /// <summary>The values at the end of the last interval. The margin costs another evaluation of the model.</summary>
    public readonly Outlook Look(bool withMargin)
    {
        if (!withMargin)
        {
            return new Outlook(Voltage, Voltage, Voltage, TemperatureC);
        }

        if (betweenInstants is { } outlook)
        {
            return outlook;
        }

        var marginV = VoltageMargin(PowerLimiter.MarginSigmas);
        return new Outlook(voltage, voltage - marginV, voltage + marginV, temperatureC);
    }

    // Each midpoint is the model's value, held between its neighbours. That changes nothing where the model itself moves one way.
    private readonly Outlook Within(double currentA, double intervalS, double spanS)
    {
        var (fromS, from, toS, to) = (0.0, Look(withMargin: true), spanS, After(currentA, spanS));
        for (var halving = 0; halving < SpanHalvings; halving++)
        {
            var middleS = (fromS + toS) / 2;
            var middle = After(currentA, middleS).HeldBetween(from, to);
            (fromS, from, toS, to) = intervalS < middleS ? (fromS, from, middleS, middle) : (middleS, middle, toS, to);
        }

        return Outlook.Lerp(from, to, (intervalS - fromS) / (toS - fromS));
    }

    private readonly Outlook After(double currentA, double intervalS)
    {
        var later = this;
        later.Advance(currentA, intervalS, spanS: 0);
        return later.Look(withMargin: true);
    }

    private void Step(double currentA, double intervalS)
    {
        (modelA, predictedAtC) = (currentA * currentShare, temperatureC);
        var socBefore = Soc;
        model.Advance(ref circuit, modelA, intervalS, temperatureC, condition);
        prediction = model.Predict(circuit, modelA, temperatureC, condition);
        Soc = model.Soc(circuit);

        // The model's present error belongs to this part of the OCV curve, and says little about the next.
        biasShare /= 1 + (Math.Abs(Soc - socBefore) / FilterTuning.OcvBiasTravel);
        voltage = Math.Max(0, prediction.Voltage + (biasShare * startBiasV));

        // C dT/dt = I (V − OCV) − G (T − T₀), by an implicit step, which is stable for any interval.
        var heatW = Math.Max(0, modelA * (prediction.Voltage - model.Ocv(Soc)));
        var (capacity, cooling) = model.Thermal;
        temperatureC += intervalS * (heatW - (cooling * (temperatureC - StartTemperatureC))) / (capacity + (intervalS * cooling));
    }

    /// <summary>How far the voltage may lie beyond <see cref="Voltage"/>, in the direction that the last current drove it.</summary>
    private readonly double VoltageMargin(double sigmas)
    {
        // Near a knee the OCV's slope misleads either way, so the model is asked at the other SoC.
        var shifted = circuit;
        model.ShiftSoc(ref shifted, Math.CopySign(sigmas * SocSigma, modelA));
        var fromSocV = model.Predict(shifted, modelA, predictedAtC, condition).Voltage - prediction.Voltage;
        var variance = Square(prediction.Sigma) + Square(readingSigmaV) + Square(prediction.Overpotential * resistanceFactorSigma);
        return Math.Sqrt(Square(fromSocV) + (Square(sigmas) * variance));
    }

    private static double Square(double value) => value * value;
}
