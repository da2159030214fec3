namespace FleetTwin.Battery.Estimation;

/// <summary>What the filter assumes of any cell. "Travel" is the SoC passed through in either direction: 2 for a full cycle.</summary>
internal static class FilterTuning
{
    public const double MinWindowS = 9.5;
    public const double MaxWindowS = 295;
    public const double WindowTravel = 0.01;

    // A cell in service is rarely more than 20% from its nominal capacity, or a factor of two from its model's resistance.
    public const double InitialCapacitySigma = 0.1;
    public const double InitialResistanceSigma = 0.35;

    // On a guessed model with no capacity given, the cell may be tens of times larger.
    public const double UnknownSizeSigma = 1.5;

    // C-rate. Offsets of 2 to 3% of SoC a day (0.001 C) are common, and a few times that occur.
    public const double InitialOffsetSigmaC = 0.003;

    // C-rate squared per second: an offset or a leak may change by C/3000 in a day.
    public const double OffsetVariancePerS = 1.0 / 3000 / 3000 / 86_400;

    // Counting is good to 0.2% of SoC over a full discharge, given the capacity and the offset.
    public const double SocVariancePerTravel = 0.002 * 0.002;

    // The share of a current step, times the interval, that is miscounted when the step falls anywhere in the interval.
    public const double StepTimingError = 0.25;

    // Abused cells lose half a point a cycle and win back several in a rest; calendar aging takes up to 3% a year.
    public const double CapacityVariancePerTravel = 0.005 * 0.005;
    public const double CapacityVariancePerS = 0.03 * 0.03 / (365 * 86_400);

    public const double FadeGain = 5;

    // The factor also takes up what the model misses of resistance against SoC and temperature, so it moves within a cycle.
    public const double ResistanceVariancePerTravel = 0.08 * 0.08;
    public const double ResistanceVariancePerS = 0.01 * 0.01 / 86_400;

    // The OCV curve's error: at least a sensor's calibration, and a sideways shift that matters where the curve is steep.
    public const double MinOcvSigmaV = 0.006;
    public const double OcvShiftSoc = 0.01;

    // That error is much the same over one feature of the curve, and over days of rest.
    public const double OcvBiasTravel = 0.2;
    public const double OcvBiasTimeS = 7 * 86_400;

    public const double LoadShareSigma = 0.1;
    public const double LoadShareTravel = 4;
    public const double UnsettledShare = 0.05;
    public const double SettlingS = 400;
    public const double CorrelationS = 300;
    public const double PassingShare = 0.5;
    public const double UnseenLoadShare = 0.4;
    public const double UnseenRateC = 0.5;
    public const double StepSigma = 0.05;
    public const double StepWeight = 0;
    public const double AgingOn = 1;
    public const double LoadInSecant = 1;
    public const double SecantSigmas = 1.5;
    public const double LoadStepShare = 0.05;

    // Noise and quantisation of a BMS's voltage reading.
    public const double ReadingSigmaV = 0.0015;

    // An innovation past this many sigmas counts only as much as one at it.
    public const double OutlierSigmas = 3;

    // An error this many sigmas past all known causes, for this long, means that SoC itself is wrong.
    public const double LostSigmas = 5;
    public const double LostAfterS = 180;

    // The spread of a SoC that could be anywhere from 0 to 1.
    public const double UnknownSocSigma = 0.29;
}
