using FleetTwin.Battery.Models;
using FleetTwin.Battery.Twins;
using static FleetTwin.Battery.Estimation.FilterTuning;
using static FleetTwin.Battery.Estimation.StateIndex;

namespace FleetTwin.Battery.Estimation;

/// <summary>
/// An extended Kalman filter on x = (SoC, ln capacity, ln resistance, current offset, OCV bias b, load share p).
/// A window's mean voltage measures model(SoC, capacity, resistance) + b + p × overpotential, and its load steps measure
/// resistance alone. b and p are the model's own error. It lasts for hours, and a filter that took it for white noise
/// would grow sure of a wrong SoC and blame the rest on capacity.
/// </summary>
internal static class CellFilter
{
    // One correction moves a logarithm no further than the linearisation holds.
    private const double MaxLogStep = 0.3;

    // Far outside any real cell. They keep the model finite on nonsense.
    private const double MinRatio = 0.05;
    private const double MaxRatio = 20;
    private const double MaxSizeRatio = 1e5;
    private const double MaxOffsetC = 0.1;
    private const double MaxBias = 1;
    private const double SocOverhang = 0.1;

    /// <summary>Carries the covariance over the open window, corrects by the window's readings and closes it.</summary>
    public static void CloseWindow(ref EstimatorState state, OperatingPoint point, TwinSettings settings)
    {
        var window = state.Window;
        state.Window = default;
        if (window.ElapsedS <= 0)
        {
            return;
        }

        var travel = Math.Min(Math.Abs(window.SocChange), 1);
        point = point with { CurrentA = window.SocChange * 3600 / window.ElapsedS * point.Condition.Soh * point.Model.CapacityAh };
        var prediction = point.Predict(state.Circuit);
        var ocvSigmaV = state.Fit.NoiseScale * OcvSigmaV(prediction);
        Propagate(ref state, window, travel, point.Condition.Soh, ocvSigmaV, settings);
        state.Evidence.Follow(point.Model, point.Model.Soc(state.Circuit), travel);

        var change = default(StateVector);
        if (window.HasReadings)
        {
            MeasureSteps(ref state, ref change, window, settings);
            MeasureLevel(ref state, ref change, window, point, prediction, settings);
            state.Evidence.Moved(change[LogCapacity], travel);
        }

        Apply(ref state, change, settings);
        if (window.HasReadings)
        {
            state.Aging.FollowResistance(travel, state.ResistanceFactor);
            state.Aging.FollowSoh(travel * state.Evidence.Weight, state.TimeS, state.CapacityRatio, state.P.Sigma(LogCapacity));
        }
    }

    /// <summary>Finds SoC afresh from one reading, when it may have moved by <paramref name="unseenSoc"/> without being counted.</summary>
    public static void Relocate(ref EstimatorState state, in OperatingPoint point, double voltage, double unseenSoc)
    {
        ref var p = ref state.P;
        var before = point.Predict(state.Circuit);
        var overpotentialV = before.Overpotential * state.ResistanceFactor;
        var doubt = Math.Min(unseenSoc / OcvBiasTravel, 1);
        var hysteresisV = (point.Predict(state.Circuit with { Hysteresis = 1 }).Voltage - point.Predict(state.Circuit with { Hysteresis = -1 }).Voltage) / 2;
        var ocvSigmaV = double.Hypot(state.Fit.NoiseScale * OcvSigmaV(before), doubt * hysteresisV);
        var unseenLoad = point with { CurrentA = Math.Max(Math.Abs(point.CurrentA), UnseenRateC * point.Model.CapacityAh) };
        state.UnsettledV = (float)Math.Max(state.UnsettledV, UnseenLoadShare * Math.Abs(unseenLoad.Predict(state.Circuit).Overpotential * state.ResistanceFactor));

        var noiseVariance = Square(state.UnsettledV) + Square(ReadingSigmaV) + state.Fit.ScatterVariance;
        var voltageSigma = Math.Sqrt(noiseVariance + Square(ocvSigmaV) + (Square(overpotentialV) * (p.Variance(LogResistance) + p.Variance(LoadShare))));
        var priorSigma = Math.Sqrt(p.Variance(Soc) + Square(unseenSoc));
        var (soc, sigma) = SocLocator.Locate(point, state.Circuit, priorSigma, voltage - (state.LoadShare * overpotentialV), voltageSigma);
        point.Model.ShiftSoc(ref state.Circuit, soc - point.Model.Soc(state.Circuit));
        state.OcvBiasV = state.Fit.LostS = state.SinceLocatedS = 0;
        state.Evidence.Restart(soc);

        // The linear measurement that would have narrowed SoC as much ties its error to the bias and the resistance.
        priorSigma = Math.Max(Math.Min(priorSigma, UnknownSocSigma), sigma);
        p.Reset(Soc, priorSigma);
        p.Reset(OcvBias, ocvSigmaV);
        var h = default(StateVector);
        h[Soc] = voltageSigma * Math.Sqrt((1 / Square(sigma)) - (1 / Square(priorSigma)));
        h[LogResistance] = h[LoadShare] = overpotentialV;
        h[OcvBias] = 1;
        var ph = p.Times(h);
        p.Condition(ph, Math.Max(Covariance.Dot(h, ph), 0) + noiseVariance);
    }

    private static void Propagate(ref EstimatorState state, in ReadingWindow window, double travel, double soh, double ocvSigmaV, TwinSettings settings)
    {
        var f = default(StateVector);
        f[Soc] = 1;
        f[LogCapacity] = -Math.Clamp(window.SocChange, -1, 1);
        f[CurrentOffset] = -window.ElapsedS / 3600 / soh;
        ref var p = ref state.P;
        p.MixIntoSoc(f);
        p.AddVariance(Soc, (SocVariancePerTravel * travel) + window.CountVariance);
        p.AddVariance(LogCapacity, ((CapacityVariancePerTravel + Square(FadeGain * state.Evidence.Pull)) * travel) + (CapacityVariancePerS * window.ElapsedS));
        p.AddVariance(LogResistance, (ResistanceVariancePerTravel * travel) + (ResistanceVariancePerS * window.ElapsedS));
        p.AddVariance(CurrentOffset, OffsetVariancePerS * window.ElapsedS);
        Relax(ref p, OcvBias, ref state.OcvBiasV, (travel / OcvBiasTravel) + (window.ElapsedS / OcvBiasTimeS), ocvSigmaV);
        Relax(ref p, LoadShare, ref state.LoadShare, travel / LoadShareTravel, LoadShareSigma);
        p.Cap(Soc, UnknownSocSigma);
        p.Cap(LogCapacity, settings.SizeUnknown ? UnknownSizeSigma : 2 * InitialCapacitySigma);
        p.Cap(LogResistance, 2 * InitialResistanceSigma);
        p.Cap(CurrentOffset, InitialOffsetSigmaC);
        state.UnsettledV = (float)Math.Max(state.UnsettledV * Math.Exp(-window.ElapsedS / SettlingS), UnsettledShare * Math.Abs(window.MeanOverpotentialV));
        state.SinceLocatedS += window.ElapsedS;
    }

    /// <summary>A Gauss-Markov step over this many correlation lengths, towards a spread of sigma.</summary>
    private static void Relax(ref Covariance p, int index, ref float value, double lengths, double sigma)
    {
        var keep = Math.Exp(-lengths);
        value *= (float)keep;
        p.Scale(index, keep);
        p.AddVariance(index, Square(sigma) * (1 - Square(keep)));
    }

    private static void MeasureSteps(ref EstimatorState state, ref StateVector change, in ReadingWindow window, TwinSettings settings)
    {
        if (window.HasLoadSteps)
        {
            var h = default(StateVector);
            h[LogResistance] = 1;
            h[LogCapacity] = settings.SizeUnknown ? -1 : 0;
            Measure(ref state, ref change, h, window.StepExcess, window.StepVariance(Square(ReadingSigmaV)) + Square(StepSigma), capacityWeight: settings.SizeUnknown ? 1 : StepWeight);
        }
    }

    private static void MeasureLevel(ref EstimatorState state, ref StateVector change, in ReadingWindow window, in OperatingPoint point, in Prediction prediction, TwinSettings settings)
    {
        var overpotentialV = window.MeanOverpotentialV;
        var errorV = window.MeanErrorV - (state.LoadShare * overpotentialV);
        var ocvVariance = Square(OcvSigmaV(prediction));
        var passingVariance = Square(state.UnsettledV) + (ocvVariance * Square(PassingShare));
        var scale = Square(state.Fit.NoiseScale);
        var loadVariance = Square(overpotentialV) * (state.P.Variance(LogResistance) + state.P.Variance(LoadShare));
        var noiseVariance = (scale * (ocvVariance + passingVariance)) + (LoadInSecant * loadVariance);

        var socVariance = state.P.Variance(Soc) + Square(OcvShiftSoc);
        var slope = point.SocSlope(state.Circuit, prediction.Voltage, state.P.Sigma(Soc));
        if (Square(errorV) > Square(SecantSigmas) * noiseVariance)
        {
            slope = point.SecantToLikeliest(state.Circuit, prediction.Voltage, errorV, socVariance, noiseVariance) ?? slope;
        }

        var h = default(StateVector);
        h[Soc] = slope;
        h[LogCapacity] = settings.SizeUnknown ? -overpotentialV : AgingOn * point.AgingSlope(state.Circuit, prediction.Voltage);
        h[LogResistance] = h[LoadShare] = overpotentialV;
        h[OcvBias] = 1;

        // An error that passes within minutes is worth one reading in that time, however many windows it spans.
        var variance = (scale * passingVariance * Math.Max(CorrelationS / window.ElapsedS, 1)) + Square(OcvShiftSoc * slope) + Square(ReadingSigmaV);
        var unexplained = Square(errorV) > Square(LostSigmas) * (noiseVariance + (Square(slope) * socVariance));
        state.Fit.AddWindow(window.ElapsedS, Math.Abs(errorV) / Math.Sqrt(ocvVariance + passingVariance + Square(OcvShiftSoc * slope)), unexplained);
        Measure(ref state, ref change, h, errorV - state.OcvBiasV, variance, settings.SizeUnknown ? 1 : state.Evidence.Weight);
    }

    /// <summary>The update by one measurement of h·x, whose error has this variance. It adds to <paramref name="change"/>.</summary>
    private static void Measure(ref EstimatorState state, ref StateVector change, in StateVector h, double residual, double variance, double capacityWeight)
    {
        var innovation = residual - Covariance.Dot(h, change);
        var ph = state.P.Times(h);
        var s = Math.Max(Covariance.Dot(h, ph), 0) + variance;
        s = Math.Max(s, Math.Abs(innovation) * Math.Sqrt(s) / OutlierSigmas);

        // Schmidt's partial update: capacity takes only this weight of its correction, and keeps the variance of the rest.
        var capacityGain = Square(ph[LogCapacity]) / s;
        var withheld = Square(1 - capacityWeight) * capacityGain;
        state.Evidence.Credit(Math.Min((capacityGain - withheld) / state.P.Variance(LogCapacity), 1));
        state.P.Condition(ph, s);
        state.P.AddVariance(LogCapacity, withheld);
        ph[LogCapacity] *= capacityWeight;
        for (var i = 0; i < Count; i++)
        {
            change[i] += ph[i] * innovation / s;
        }
    }

    private static void Apply(ref EstimatorState state, in StateVector change, TwinSettings settings)
    {
        var soc = settings.Model.Soc(state.Circuit);
        settings.Model.ShiftSoc(ref state.Circuit, Math.Clamp(soc + change[Soc], -SocOverhang, 1 + SocOverhang) - soc);
        state.CapacityRatio = Scaled(state.CapacityRatio, change[LogCapacity], settings.SizeUnknown ? MaxSizeRatio : MaxRatio);
        state.ResistanceFactor = Scaled(state.ResistanceFactor, change[LogResistance], MaxRatio);
        state.CurrentOffsetC = (float)Math.Clamp(state.CurrentOffsetC + change[CurrentOffset], -MaxOffsetC, MaxOffsetC);
        state.OcvBiasV = (float)Math.Clamp(state.OcvBiasV + change[OcvBias], -MaxBias, MaxBias);
        state.LoadShare = (float)Math.Clamp(state.LoadShare + change[LoadShare], -MaxBias, MaxBias);
    }

    private static double OcvSigmaV(in Prediction prediction) => Math.Sqrt(Square(prediction.Sigma) + Square(MinOcvSigmaV));

    private static float Scaled(float value, double logStep, double max) =>
        (float)Math.Clamp(value * Math.Exp(Math.Clamp(logStep, -MaxLogStep, MaxLogStep)), MinRatio, max);

    private static double Square(double x) => x * x;
}
