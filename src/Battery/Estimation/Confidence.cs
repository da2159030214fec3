using FleetTwin.Battery.Twins;
using static FleetTwin.Battery.Estimation.FilterTuning;

namespace FleetTwin.Battery.Estimation;

/// <summary>Turns the filter's state into what can be claimed. Its covariance leaves out the errors that repeat, and a model that does not fit.</summary>
internal static class Confidence
{
    // Ten minutes of readings outlast the polarisation that the cell may have started with.
    private const double LearningS = 600;

    // A cell of the model's type and size stays within these.
    private const double MinFittingSoh = 0.4;
    private const double MaxFittingSoh = 1.4;
    private const double MaxFittingResistance = 4;

    // The least error of SoC and of relative capacity: a current sensor's gain, and where "full" and "empty" are drawn.
    private const double MinSocSigma = 0.007;
    private const double MinCapacitySigma = 0.007;

    // Fade also changes the OCV's shape, in ways that differ from cell to cell: this share of the fade adds to both errors.
    private const double FadeShare = 0.06;

    // On logs that a model has not seen, SoC errs by about this much more than the filter expects.
    private const double SocSigmaFactor = 1.3;

    // The least sigmas on a guessed model: of SoC while it seems to fit, and of the relative figures in any case.
    private const double AssumedSocSigma = 0.1;
    private const double MisfitSigma = 0.25;

    public static bool IsPlausibleSoh(double soh) => soh is > MinFittingSoh and < MaxFittingSoh;

    public static CellSnapshot Snapshot(in EstimatorState state, TwinSettings settings)
    {
        var condition = state.Condition(settings);
        var contradicted = state.Fit.IsPoor || !IsPlausibleSoh(condition.Soh) || condition.ResistanceFactor is < 1 / MaxFittingResistance or > MaxFittingResistance;
        var misfit = contradicted || settings.ModelAssumed;
        var fadeVariance = Square(FadeShare * (1 - condition.Soh));
        var socSigma = Math.Sqrt((Square(SocSigmaFactor) * state.P.Variance(StateIndex.Soc)) + Square(state.UnseenSoc) + Square(state.UnseenLagSoc) + Square(MinSocSigma) + fadeVariance);
        var capacitySigma = Math.Sqrt(state.P.Variance(StateIndex.LogCapacity) + Square(state.Evidence.SystematicError) + Square(MinCapacitySigma) + fadeVariance);
        var resistanceSigma = Math.Sqrt(state.P.Variance(StateIndex.LogResistance) + Square(state.Sampling.Share));
        if (misfit)
        {
            socSigma = Math.Max(socSigma, contradicted ? UnknownSocSigma : AssumedSocSigma);
            capacitySigma = Math.Max(capacitySigma, MisfitSigma);
            resistanceSigma = Math.Max(resistanceSigma, MisfitSigma);
        }

        // A model learned in the field is unsure of its own scale. That cancels in a SoH that is measured against the same model.
        var absoluteSigma = Math.Sqrt(Square(capacitySigma) + Square(settings.Model.Card.Error.CapacityShare));
        var capacityAh = state.CapacityRatio * settings.CapacityAh;
        var amperesPerRate = state.Scale(settings) * settings.Model.CapacityAh;
        return new CellSnapshot
        {
            HasState = state.Located,
            Circuit = state.Circuit,
            Condition = condition,
            Scale = state.Scale(settings),
            TemperatureC = float.IsNaN(state.TemperatureC) ? settings.Model.UsualTemperatureC : state.TemperatureC,
            TemperatureKnown = !float.IsNaN(state.TemperatureC),
            CurrentA = state.CurrentA - (state.CurrentOffsetC * amperesPerRate),
            CurrentOffsetA = state.CurrentOffsetC * amperesPerRate,
            CurrentOffsetSigmaA = state.P.Sigma(StateIndex.CurrentOffset) * amperesPerRate,
            Soc = Math.Clamp(settings.Model.Soc(state.Circuit), 0, 1),
            SocSigma = Math.Min(socSigma, UnknownSocSigma),
            CapacityAh = capacityAh,
            CapacitySigmaAh = absoluteSigma * capacityAh,
            SohSigma = settings.SizeUnknown ? MisfitSigma : (settings.CapacityGiven ? absoluteSigma : capacitySigma) * condition.Soh,
            ResistanceFactorSigma = resistanceSigma * condition.ResistanceFactor,
            SamplingShare = state.Sampling.Share,
            VoltageBias = state.Fit.BiasV,
            VoltageSigma = Math.Sqrt(state.Fit.ResidualVariance),
            Misfit = misfit,
            Learning = misfit || state.Fit.ObservedS < LearningS,
        };
    }
}
