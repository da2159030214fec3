using FleetTwin.Battery.Models;
using FleetTwin.Battery.Twins;
using static FleetTwin.Battery.Estimation.FilterTuning;
using static FleetTwin.Battery.Estimation.StateIndex;

namespace FleetTwin.Battery.Estimation;

/// <summary>
/// An extended Kalman filter on x = (SoC, ln capacity, ln resistance, current offset, OCV bias, load bias), measuring
/// V = model(SoC, resistance) + OCV bias + load bias. The two biases are the model's own error. It lasts for minutes to
/// days, and a filter that took it for white noise would grow sure of a wrong SoC and blame the rest on capacity.
/// </summary>
internal static class CellFilter
{
    // While SoC is less sure than this, the OCV's local slope says too little about the range that it may lie in.
    private const double LinearSocSigma = 0.02;

    // One correction moves a logarithm no further than the linearisation holds.
    private const double MaxLogStep = 0.3;

    // Far outside any real cell. They keep the model finite on nonsense.
    private const double MinRatio = 0.05;
    private const double MaxRatio = 20;
    private const double MaxSizeRatio = 1e5;
    private const double MaxOffsetC = 0.1;
    private const double MaxBiasV = 1;
    private const double SocOverhang = 0.1;

    /// <summary>Carries the covariance over the open window, corrects by the window's readings and closes it.</summary>
    /// <returns>The correction of SoC.</returns>
    public static double CloseWindow(ref EstimatorState state, in OperatingPoint point, in Prediction prediction, TwinSettings settings)
    {
        var window = state.Window;
        state.Window = default;
        var travel = Math.Min(Math.Abs(window.SocChange), 1);
        var overpotentialV = window.Readings > 0 ? window.OverpotentialSumV / window.Readings : prediction.Overpotential * state.ResistanceFactor;
        var modelSigmaV = ModelSigmaV(state, prediction);
        var ocvSigmaV = OcvSigmaV(modelSigmaV, prediction.OcvSlope);
        var loadSigmaV = LoadSigmaV(modelSigmaV, overpotentialV);
        var loadStepV = overpotentialV - state.OverpotentialV;
        state.OverpotentialV = (float)overpotentialV;

        Propagate(ref state, window, travel, point.Condition.Soh, settings);
        Relax(ref state.P, OcvBias, ref state.OcvBiasV, (travel / OcvBiasTravel) + (window.ElapsedS / OcvBiasTimeS), ocvSigmaV);
        Relax(ref state.P, LoadBias, ref state.LoadBiasV, window.ElapsedS / LoadBiasTimeS, loadSigmaV);
        state.P.AddVariance(LoadBias, Square(LoadStepShare * loadStepV));
        state.Evidence.Follow(point.Model, point.Model.Soc(state.Circuit), travel, modelSigmaV);

        var correction = 0.0;
        if (window.Readings > 0)
        {
            var errorV = window.ErrorSumV / window.Readings;
            var innovationV = errorV - state.VoltageBias;
            var explained = Square(ocvSigmaV) + Square(loadSigmaV) + Square(prediction.OcvSlope) * state.P.Variance(Soc) + Square(overpotentialV) * state.P.Variance(LogResistance);
            correction = Correct(ref state, point, prediction, innovationV, settings);
            state.Fit.Observe(window.ElapsedS, innovationV, errorV, unexplained: Square(errorV) > Square(LostSigmas) * explained);
            state.Aging.FollowResistance(travel, state.ResistanceFactor);
            state.Aging.FollowSoh(travel * state.Evidence.Weight, state.TimeS, state.CapacityRatio, state.P.Sigma(LogCapacity));
        }

        var soc = point.Model.Soc(state.Circuit);
        correction = Math.Clamp(soc + correction, -SocOverhang, 1 + SocOverhang) - soc;
        point.Model.ShiftSoc(ref state.Circuit, correction);
        return correction;
    }

    /// <summary>Finds SoC afresh from one reading, when it may have moved by <paramref name="unseenSoc"/> without being counted.</summary>
    /// <param name="unknownLoadV">The polarisation that the unseen load may have left.</param>
    /// <returns>The correction of SoC.</returns>
    public static double Relocate(ref EstimatorState state, in OperatingPoint point, double voltage, double unseenSoc, double unknownLoadV)
    {
        var before = point.Predict(state.Circuit);
        var priorSigma = Math.Sqrt(state.P.Variance(Soc) + Square(unseenSoc));
        var modelSigmaV = ModelSigmaV(state, before);
        var overpotentialV = before.Overpotential * state.ResistanceFactor;
        var loadSigmaV = double.Hypot(LoadSigmaV(modelSigmaV, overpotentialV), unknownLoadV);
        var voltageSigma = Math.Sqrt(Square(modelSigmaV) + Square(loadSigmaV) + (Square(overpotentialV) * state.P.Variance(LogResistance)));
        var (soc, sigma) = SocLocator.Locate(point, state.Circuit, priorSigma, voltage, voltageSigma);

        var correction = soc - point.Model.Soc(state.Circuit);
        point.Model.ShiftSoc(ref state.Circuit, correction);
        var after = point.Predict(state.Circuit);
        state.OcvBiasV = state.LoadBiasV = state.Fit.LostS = 0;
        state.OverpotentialV = (float)(after.Overpotential * state.ResistanceFactor);
        state.P.Reset(Soc, Math.Max(Math.Min(priorSigma, UnknownSocSigma), sigma));
        state.P.Reset(OcvBias, OcvSigmaV(modelSigmaV, after.OcvSlope));
        state.P.Reset(LoadBias, loadSigmaV);
        state.Evidence.Restart(soc);
        return correction;
    }

    private static void Propagate(ref EstimatorState state, in ReadingWindow window, double travel, double soh, TwinSettings settings)
    {
        var f = default(StateVector);
        f[Soc] = 1;
        f[LogCapacity] = -Math.Clamp(window.SocChange, -1, 1);
        f[CurrentOffset] = -window.ElapsedS / 3600 / soh;
        ref var p = ref state.P;
        p.MixIntoSoc(f);
        p.AddVariance(Soc, (SocVariancePerTravel * travel) + window.CountVariance);
        p.AddVariance(LogCapacity, (CapacityVariancePerTravel * travel) + (CapacityVariancePerS * window.ElapsedS));
        p.AddVariance(LogResistance, (ResistanceVariancePerTravel * travel) + (ResistanceVariancePerS * window.ElapsedS));
        p.AddVariance(CurrentOffset, OffsetVariancePerS * window.ElapsedS);
        p.Cap(Soc, UnknownSocSigma);
        p.Cap(LogCapacity, settings.SizeUnknown ? UnknownSizeSigma : 2 * InitialCapacitySigma);
        p.Cap(LogResistance, 2 * InitialResistanceSigma);
        p.Cap(CurrentOffset, InitialOffsetSigmaC);
    }

    /// <summary>A Gauss-Markov step over this many correlation lengths, towards a spread of sigma.</summary>
    private static void Relax(ref Covariance p, int index, ref float bias, double lengths, double sigma)
    {
        // Within 2% of exp(−x) up to x = 0.5, falls to 0 as it does, and costs a tenth.
        var keep = 1 / (1 + lengths + (lengths * lengths / 2));
        bias *= (float)keep;
        p.Scale(index, keep);
        p.AddVariance(index, Square(sigma) * (1 - Square(keep)));
    }

    private static double Correct(ref EstimatorState state, in OperatingPoint point, in Prediction prediction, double innovationV, TwinSettings settings)
    {
        var h = default(StateVector);
        h[Soc] = Slope(state, point, prediction, innovationV);
        h[LogCapacity] = settings.SizeUnknown ? -state.OverpotentialV : 0;
        h[LogResistance] = state.OverpotentialV;
        h[OcvBias] = h[LoadBias] = 1;
        var ph = state.P.Times(h);
        var s = Math.Max(Covariance.Dot(h, ph), 0) + Square(ReadingSigmaV) + state.Fit.ScatterVariance;
        if (Square(innovationV) > Square(OutlierSigmas) * s)
        {
            s = Math.Abs(innovationV) * Math.Sqrt(s) / OutlierSigmas;
        }

        // Schmidt's partial update: capacity takes only this weight of its correction, and keeps the variance of the rest.
        var weight = settings.SizeUnknown ? 1 : state.Evidence.Weight;
        var capacityGain = Square(ph[LogCapacity]) / s;
        var withheld = Square(1 - weight) * capacityGain;
        state.Evidence.Credit(Math.Min((capacityGain - withheld) / state.P.Variance(LogCapacity), 1));
        state.P.Condition(ph, s);
        state.P.AddVariance(LogCapacity, withheld);

        var step = innovationV / s;
        state.CapacityRatio = Scaled(state.CapacityRatio, weight * ph[LogCapacity] * step, settings.SizeUnknown ? MaxSizeRatio : MaxRatio);
        state.ResistanceFactor = Scaled(state.ResistanceFactor, ph[LogResistance] * step, MaxRatio);
        state.CurrentOffsetC = (float)Math.Clamp(state.CurrentOffsetC + (ph[CurrentOffset] * step), -MaxOffsetC, MaxOffsetC);
        state.OcvBiasV = (float)Math.Clamp(state.OcvBiasV + (ph[OcvBias] * step), -MaxBiasV, MaxBiasV);
        state.LoadBiasV = (float)Math.Clamp(state.LoadBiasV + (ph[LoadBias] * step), -MaxBiasV, MaxBiasV);
        return ph[Soc] * step;
    }

    /// <summary>Volts per unit of SoC. When SoC is unsure it is the flatter side's, so that a plateau is not judged by the knee beside it.</summary>
    private static double Slope(in EstimatorState state, in OperatingPoint point, in Prediction prediction, double innovationV)
    {
        _ = innovationV;
        var sigma = state.P.Sigma(Soc);
        if (sigma < LinearSocSigma)
        {
            return prediction.OcvSlope;
        }

        var soc = point.Model.Soc(state.Circuit);
        var ocv = point.Model.Ocv(soc);
        return Math.Max(Math.Min(point.Model.Ocv(soc + sigma) - ocv, ocv - point.Model.Ocv(soc - sigma)) / sigma, 0);
    }

    /// <summary>The error that the model expects of itself, or the one it has shown on this cell if that is more.</summary>
    private static double ModelSigmaV(in EstimatorState state, in Prediction prediction) =>
        Math.Sqrt(Math.Max(Math.Max(Square(prediction.Sigma), state.Fit.ErrorVariance) / 2, Square(MinOcvSigmaV)));

    private static double OcvSigmaV(double modelSigmaV, double ocvSlope) => Math.Sqrt(Square(modelSigmaV) + Square(OcvShiftSoc * ocvSlope));

    private static double LoadSigmaV(double modelSigmaV, double overpotentialV) => Math.Sqrt(Square(modelSigmaV / 2) + Square(LoadBiasShare * overpotentialV));

    private static float Scaled(float value, double logStep, double max)
    {
        var x = Math.Clamp(logStep, -MaxLogStep, MaxLogStep);
        return (float)Math.Clamp(value * (1 + x + (x * x / 2)), MinRatio, max);
    }

    private static double Square(double x) => x * x;
}
