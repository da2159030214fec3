using FleetTwin.Battery.Twins;
using static FleetTwin.Battery.Estimation.FilterTuning;

namespace FleetTwin.Battery.Estimation;

/// <summary>Follows one cell through its samples: counts charge through the model, and lets <see cref="CellFilter"/> correct it.</summary>
internal static class CellEstimator
{
    private const double DefaultTemperatureC = 25;

    private const double MinStepC = 0.1;
    private const double MaxStepS = 65;

    // A load that is on when the readings resume has been on for some time. This much builds up its fast polarisation.
    private const double AssumedLoadS = 200;
    private const double SustainedRateC = 1;
    private const double BurstS = 3;

    // No pack is run harder than this for long, so a higher C-rate on a cell of unknown size means that it is larger.
    private const double MaxLikelyRateC = 3;

    // Readings are clamped to these so that every state stays finite, whatever is sent.
    private const double MaxRateC = 1000;
    private const double MaxCurrentA = 1e9;
    private const double MaxIntervalS = 1e9;
    private const double MaxVoltage = 100;

    // Ten minutes of readings outlast the polarisation that the cell may have started with.
    private const double LearningS = 600;

    // A model of the right cell type stays within these; one of another chemistry or size does not.
    private const double MisfitErrorRatio = 4;
    private const double MinFittingSoh = 0.4;
    private const double MaxFittingSoh = 1.4;
    private const double MaxFittingResistance = 6;

    // The least error of SoC and of relative capacity: a current sensor's gain, and where "full" and "empty" are drawn.
    private const double MinSocSigma = 0.005;
    private const double MinCapacitySigma = 0.007;

    // The filter's own sigmas assume a model that fits. Without one, these are the least.
    private const double MisfitSocSigma = 0.15;
    private const double MisfitSigma = 0.25;

    public static EstimatorStep Step(ref EstimatorState state, in CellSample sample, TwinSettings settings)
    {
        if (state.Samples++ == 0)
        {
            state.TemperatureC = float.NaN;
            Begin(ref state, settings);
        }

        var model = settings.Model;
        var dtS = sample.DtS > 0 ? Math.Min(sample.DtS, MaxIntervalS) : 0;
        var measuredA = Math.Abs(sample.CurrentA) < MaxCurrentA ? sample.CurrentA : 0;
        var voltage = Math.Abs(sample.Voltage) < MaxVoltage ? sample.Voltage : double.NaN;
        var hasVoltage = !double.IsNaN(voltage);
        state.TimeS = sample.TimeS >= UnixTime.MinS && sample.TimeS <= UnixTime.MaxS ? sample.TimeS : state.TimeS;
        state.TemperatureC = sample.TemperatureC is > -100 and < 200 ? (float)sample.TemperatureC : state.TemperatureC;
        if (settings.SizeUnknown)
        {
            state.CapacityRatio = Math.Max(state.CapacityRatio, (float)(Math.Abs(measuredA) / (MaxLikelyRateC * settings.CapacityAh)));
        }

        var ratePerA = 1 / (state.Scale(settings) * model.CapacityAh);
        var rateC = Math.Clamp((measuredA * ratePerA) - state.CurrentOffsetC, -MaxRateC, MaxRateC);
        var lastRateC = Math.Clamp((state.CurrentA * ratePerA) - state.CurrentOffsetC, -MaxRateC, MaxRateC);
        var point = new OperatingPoint(model, rateC * model.CapacityAh, state.TemperatureC, state.Condition(settings));
        if (sample.Gap || !state.Located)
        {
            CellFilter.CloseWindow(ref state, point, settings);
            CrossGap(ref state, point, dtS, Math.Max(Math.Abs(rateC), Math.Abs(lastRateC)));
        }
        else
        {
            model.Advance(ref state.Circuit, point.CurrentA, dtS, point.TemperatureC, point.Condition);
            var socPerRate = dtS / 3600 / point.Condition.Soh;
            var miscount = Math.Min(StepTimingError * Math.Abs(rateC - lastRateC) * socPerRate, 1);
            state.Window.SocChange += (float)(rateC * socPerRate);
            state.Window.CountVariance += (float)(miscount * miscount);
            state.Window.ElapsedS += (float)dtS;
        }

        var prediction = point.Predict(state.Circuit);
        var (soc, resistanceFactor) = (model.Soc(state.Circuit), state.ResistanceFactor);
        var biasV = state.Fit.BiasV;
        var predicted = prediction.Voltage + biasV;
        var (errorV, overpotentialV) = (voltage - prediction.Voltage, prediction.Overpotential * resistanceFactor);
        var loadStepV = overpotentialV - state.OverpotentialV;
        var residualSigma = ResidualSigma(state, prediction.OcvSlope, loadStepV);
        var relocate = hasVoltage && (state.UnseenSoc > 0 || state.Fit.LostS > LostAfterS);
        if (hasVoltage && !relocate)
        {
            state.Fit.AddReading(dtS, voltage - predicted);
            state.Window.AddReading(errorV, overpotentialV);
            if (Math.Abs(rateC - lastRateC) > MinStepC && dtS < MaxStepS && !float.IsNaN(state.ErrorV))
            {
                state.Window.AddLoadStep(errorV - state.ErrorV, loadStepV);
            }
        }

        (state.CurrentA, state.Voltage, state.PredictedVoltage) = ((float)measuredA, (float)voltage, (float)predicted);
        (state.ErrorV, state.OverpotentialV) = ((float)errorV, (float)overpotentialV);
        if (relocate || IsWindowDue(state))
        {
            Correct(ref state, point, prediction.Voltage, relocate, settings);
        }

        var correction = model.Soc(state.Circuit) - soc;
        return new EstimatorStep(
            predicted, prediction.PhysicsVoltage, voltage - predicted, residualSigma, correction,
            prediction.OcvSlope, prediction.Overpotential, prediction.Trust, soc, resistanceFactor, biasV, relocate);
    }

    public static CellSnapshot Snapshot(in EstimatorState state, TwinSettings settings)
    {
        if (state.Samples == 0)
        {
            var fresh = new EstimatorState { Samples = 1, TemperatureC = float.NaN };
            Begin(ref fresh, settings);
            return Snapshot(fresh, settings);
        }

        var misfit = settings.ModelAssumed
            || state.Fit.ErrorRatio > MisfitErrorRatio
            || state.CapacityRatio is < (float)MinFittingSoh or > (float)MaxFittingSoh
            || state.ResistanceFactor is < (float)(1 / MaxFittingResistance) or > (float)MaxFittingResistance;
        var socSigma = Math.Sqrt(state.P.Variance(StateIndex.Soc) + (state.UnseenSoc * state.UnseenSoc) + (MinSocSigma * MinSocSigma));
        var capacitySigma = Math.Sqrt(state.P.Variance(StateIndex.LogCapacity) + (state.Evidence.SystematicError * state.Evidence.SystematicError) + (MinCapacitySigma * MinCapacitySigma));
        var resistanceSigma = state.P.Sigma(StateIndex.LogResistance);
        if (misfit)
        {
            socSigma = Math.Max(socSigma, MisfitSocSigma);
            capacitySigma = Math.Max(capacitySigma, MisfitSigma);
            resistanceSigma = Math.Max(resistanceSigma, MisfitSigma);
        }

        var condition = state.Condition(settings);
        var capacityAh = state.CapacityRatio * settings.CapacityAh;
        var amperesPerRate = state.Scale(settings) * settings.Model.CapacityAh;
        return new CellSnapshot
        {
            HasState = state.Located,
            Circuit = state.Circuit,
            Condition = condition,
            Scale = state.Scale(settings),
            TemperatureC = Temperature(state),
            TemperatureKnown = !float.IsNaN(state.TemperatureC),
            CurrentA = state.CurrentA - (state.CurrentOffsetC * amperesPerRate),
            CurrentOffsetA = state.CurrentOffsetC * amperesPerRate,
            CurrentOffsetSigmaA = state.P.Sigma(StateIndex.CurrentOffset) * amperesPerRate,
            Soc = Math.Clamp(settings.Model.Soc(state.Circuit), 0, 1),
            SocSigma = Math.Min(socSigma, UnknownSocSigma),
            CapacityAh = capacityAh,
            CapacitySigmaAh = capacitySigma * capacityAh,
            SohSigma = settings.SizeUnknown ? MisfitSigma : capacitySigma * condition.Soh,
            ResistanceFactorSigma = resistanceSigma * condition.ResistanceFactor,
            VoltageBias = state.Fit.BiasV,
            VoltageSigma = ResidualSigma(state, ocvSlope: 1, loadStepV: 0),
            Misfit = misfit,
            Learning = misfit || state.Fit.ObservedS < LearningS,
        };
    }

    /// <summary>The estimator's part of a cell's report. The status is learning or ok, and the drift score is left to the monitor.</summary>
    /// <param name="cell">The series position, from 1.</param>
    public static CellReport Report(in EstimatorState state, TwinSettings settings, int cell)
    {
        var snapshot = Snapshot(state, settings);
        var seen = state.Samples > 0;
        return new CellReport
        {
            Cell = cell,
            Time = seen ? UnixTime.ToUtc(state.TimeS) : null,
            Samples = state.Samples,
            Voltage = seen ? Known(state.Voltage) : null,
            PredictedVoltage = state.Located ? Known(state.PredictedVoltage) : null,
            Temperature = seen ? Known(state.TemperatureC) : null,
            Soc = snapshot.Soc,
            SocSigma = snapshot.SocSigma,
            Soh = snapshot.Condition.Soh,
            SohSigma = snapshot.SohSigma,
            CapacityAh = snapshot.CapacityAh,
            CapacitySigmaAh = snapshot.CapacitySigmaAh,
            ResistanceFactor = snapshot.Condition.ResistanceFactor,
            ResistanceFactorSigma = snapshot.ResistanceFactorSigma,
            ResistanceGrowth = snapshot.Misfit ? null : state.Aging.ResistanceGrowth,
            Trend = snapshot.Misfit ? null : state.Aging.Trend(snapshot.Condition.Soh, snapshot.SohSigma),
            Ndc = snapshot.Circuit.Ndc,
            Status = snapshot.Learning ? CellStatus.Learning : CellStatus.Ok,
        };
    }

    /// <summary>Moves a cell to other settings, keeping what was learned of the cell itself and dropping what was learned of the model.</summary>
    public static void Rebase(ref EstimatorState state, TwinSettings from, TwinSettings to)
    {
        if (state.Samples == 0 || (from.Model == to.Model && from.Scale == to.Scale && from.SizeUnknown == to.SizeUnknown))
        {
            return;
        }

        var old = Snapshot(state, from);
        var aging = state.Aging;
        Begin(ref state, to);
        if (!old.HasState)
        {
            return;
        }

        state.Circuit = to.Model.AtRest(old.Misfit ? to.Model.SocAtOcv(from.Model.Ocv(old.Soc)) : old.Soc);
        state.Located = true;
        var ratio = old.CapacityAh / to.CapacityAh;
        if (!old.Misfit && old.SohSigma < InitialCapacitySigma / 2 && ratio is > MinFittingSoh and < MaxFittingSoh)
        {
            state.CapacityRatio = (float)ratio;
            state.P.Reset(StateIndex.LogCapacity, Math.Min(2 * old.SohSigma, InitialCapacitySigma));
            state.Aging = aging;
            state.Aging.Rescale(from.CapacityAh / to.CapacityAh);
        }
    }

    private static void Begin(ref EstimatorState state, TwinSettings settings)
    {
        state = new EstimatorState
        {
            TimeS = state.TimeS,
            Samples = state.Samples,
            CurrentA = state.CurrentA,
            Voltage = state.Voltage,
            PredictedVoltage = state.PredictedVoltage,
            TemperatureC = state.TemperatureC,
            Circuit = settings.Model.AtRest(0.5),
            CapacityRatio = 1,
            ResistanceFactor = 1,
            UnseenSoc = 1,
        };
        state.P.Reset(StateIndex.LogCapacity, settings.SizeUnknown ? UnknownSizeSigma : InitialCapacitySigma);
        state.P.Reset(StateIndex.LogResistance, settings.ModelAssumed ? 2 * InitialResistanceSigma : InitialResistanceSigma);
        state.P.Reset(StateIndex.LoadShare, LoadShareSigma);
        state.P.Reset(StateIndex.CurrentOffset, InitialOffsetSigmaC);
    }

    /// <summary>No charge is counted over a gap: the circuit relaxes, and SoC becomes as unsure as the gap is long.</summary>
    private static void CrossGap(ref EstimatorState state, in OperatingPoint point, double dtS, double rateC)
    {
        var model = point.Model;
        var soc = model.Soc(state.Circuit);
        var loadedS = state.Located ? Math.Min(dtS, AssumedLoadS) : AssumedLoadS;
        model.Advance(ref state.Circuit, 0, state.Located ? dtS - loadedS : 0, point.TemperatureC, point.Condition);
        var sustainedA = SustainedRateC * model.CapacityAh;
        model.Advance(ref state.Circuit, Math.Clamp(point.CurrentA, -sustainedA, sustainedA), loadedS, point.TemperatureC, point.Condition);
        model.Advance(ref state.Circuit, point.CurrentA, Math.Min(loadedS, BurstS), point.TemperatureC, point.Condition);
        model.ShiftSoc(ref state.Circuit, soc - model.Soc(state.Circuit));
        state.UnseenSoc = (float)Math.Min(state.UnseenSoc + (Math.Max(rateC, UnseenRateC) * dtS / 3600), 1);
        state.P.AddVariance(StateIndex.LogCapacity, CapacityVariancePerS * dtS);
    }

    private static bool IsWindowDue(in EstimatorState state) =>
        state.Window.ElapsedS >= MinWindowS
        && (Math.Abs(state.Window.SocChange) >= WindowTravel || state.Window.ElapsedS >= Math.Min(state.SinceLocatedS / 2, MaxWindowS));

    private static void Correct(ref EstimatorState state, in OperatingPoint point, double modelVoltage, bool relocate, TwinSettings settings)
    {
        var unseenSoc = state.Fit.LostS > LostAfterS ? 1 : state.UnseenSoc;
        CellFilter.CloseWindow(ref state, point, settings);
        if (relocate)
        {
            CellFilter.Relocate(ref state, point, state.Voltage, unseenSoc);
            (state.UnseenSoc, state.Located) = (0, true);
        }

        // What the correction has put into the model is no longer its error.
        var corrected = (point with { Condition = state.Condition(settings) }).Predict(state.Circuit);
        var changeV = (float)(corrected.Voltage - modelVoltage);
        state.ErrorV -= changeV;
        state.Fit.BiasV = relocate ? state.ErrorV : state.Fit.BiasV - changeV;
        state.OverpotentialV = (float)(corrected.Overpotential * state.ResistanceFactor);
    }

    private static double ResidualSigma(in EstimatorState state, double ocvSlope, double loadStepV)
    {
        var (unseenV, stepV) = (ocvSlope * state.UnseenSoc, LoadStepShare * loadStepV);
        return Math.Sqrt((ReadingSigmaV * ReadingSigmaV) + state.Fit.ScatterVariance + (unseenV * unseenV) + (stepV * stepV));
    }

    private static double Temperature(in EstimatorState state) => float.IsNaN(state.TemperatureC) ? DefaultTemperatureC : state.TemperatureC;

    // Rounded, so that a float's 3.912 is not reported as 3.9119999408721924.
    private static double? Known(float value) => float.IsFinite(value) ? Math.Round(value, 5) : null;
}
