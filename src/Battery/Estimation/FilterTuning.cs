namespace FleetTwin.Battery.Estimation;

/// <summary>What the filter assumes of any cell. "Travel" is the SoC passed through in either direction: 2 for a full cycle.</summary>
internal static class FilterTuning
{
    // A correction costs several predictions, and a point of SoC or five minutes is the least that brings news.
    // Each time is a little short of the round figure, so that a jittery clock does not wait a whole sample more.
    public const double WindowTravel = 0.01;
    public const double MaxWindowS = 295;
    public const double MinWindowS = 9.5;

    // A cell in service is rarely more than 20% from its nominal capacity, or a factor of two from its model's resistance.
    public const double InitialCapacitySigma = 0.1;
    public const double InitialResistanceSigma = 0.35;

    // On a guessed model with no capacity given, the cell may be tens of times larger.
    public const double UnknownSizeSigma = 1.5;

    // The spread of a SoC that could be anywhere from 0 to 1.
    public const double UnknownSocSigma = 0.29;

    // C-rate. Offsets of 2 to 3% of SoC a day (0.001 C) are common, and a few times that occur.
    public const double InitialOffsetSigmaC = 0.003;

    // C-rate squared per second: an offset or a leak may change by C/3000 in a day.
    public const double OffsetVariancePerS = 1.0 / 3000 / 3000 / 86_400;

    // The offset is learned at rest. Under load, and on float near full, the model's own errors look just like one.
    public const double RestRateC = 0.03;
    public const double FloatSoc = 0.95;
    public const double LoadedOffsetWeight = 0.05;

    // Counting is good to 0.2% of SoC over a full discharge, given the capacity and the offset.
    public const double SocVariancePerTravel = 0.002 * 0.002;

    // The share of a current step, times the interval, that is miscounted when a BMS reports an instant's current and not the mean.
    public const double StepTimingError = 0.5;

    // Enough to follow a loss of 5% within ten cycles; calendar aging takes up to 3% a year.
    public const double CapacityVariancePerTravel = 0.005 * 0.005;
    public const double CapacityVariancePerS = 0.03 * 0.03 / (365 * 86_400);

    // A capacity that keeps moving one way may move this many times as fast, so that the estimate does not lag a fast fade.
    public const double FadeGain = 18;

    // The factor also takes up what the model misses of resistance against SoC and temperature, so it moves within a cycle.
    public const double ResistanceVariancePerTravel = 0.08 * 0.08;
    public const double ResistanceVariancePerS = 0.01 * 0.01 / 86_400;

    // A model's stated error is that on the cell it was fitted to. Another cell and sensor add this many volts, and this share of the hysteresis.
    public const double MinOcvSigmaV = 0.006;
    public const double HysteresisShare = 0.5;

    // Its curve also lies a little to one side: least at full and at empty, which define SoC, and more with the distance from them.
    public const double EndShiftSoc = 0.004;
    public const double ShiftPerSoc = 0.3;
    public const double MaxShiftSoc = 0.035;

    // That error is much the same over one feature of the curve, and over days of rest.
    public const double OcvBiasTravel = 0.2;
    public const double OcvBiasTimeS = 7 * 86_400;

    // A bias past this many sigmas more likely hides an error of SoC, though of no more than this much at a time.
    public const double SuspectBiasSigmas = 1.5;
    public const double MaxHiddenSoc = 0.1;

    // A lasting load meets a resistance about 10% off the one that its steps show, and stays so for cycles.
    public const double LoadShareSigma = 0.1;
    public const double LoadShareTravel = 4;

    // It is further off the further the resistance is from the model's, since the excess may lie in a fast part or a slow one.
    public const double LoadSharePerExcess = 0.5;

    // Errors that pass within minutes: a share of the OCV's error, and a share of recent overpotential that settles as diffusion does.
    public const double PassingShare = 0.5;
    public const double UnsettledShare = 0.05;
    public const double SettlingS = 400;
    public const double PassingS = 300;

    // An unseen lag of diffusion misleads the filter for longer than it lasts, since the filter builds on it.
    public const double UnseenLagS = 1800;

    // A step of the load says something of resistance if it is this large and seen within this time, and no better than this.
    public const double MinStepC = 0.1;
    public const double MaxStepS = 65;
    public const double StepSigma = 0.05;

    // Models are fitted at about 1 Hz, and take as instant a drop that a cell needs some tenths of a second for.
    public const double MinStepS = 0.45;

    // Noise and quantisation of a BMS's voltage reading.
    public const double ReadingSigmaV = 0.0015;

    // An error past this many sigmas may be a knee that the estimate has not reached.
    public const double KneeSigmas = 1.5;

    // An innovation past this many sigmas counts only as much as one at it.
    public const double OutlierSigmas = 3;

    // An error this many sigmas past all known causes, for this long, means that SoC itself is wrong.
    public const double LostSigmas = 5;
    public const double LostAfterS = 180;

    public static double Square(double x) => x * x;
}
