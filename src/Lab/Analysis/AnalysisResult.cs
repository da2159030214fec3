using FleetTwin.Battery.Drift;
using FleetTwin.Battery.Twins;

namespace FleetTwin.Lab.Analysis;

/// <summary>The twin at the end of a log.</summary>
/// <param name="ModelLearned">The model came from this log, so SoH is relative to the pack as the log shows it and not to a new cell.</param>
/// <param name="Frames">Rows that advanced the twin.</param>
/// <param name="SkippedRows">Rows that were no later than the row before.</param>
/// <param name="Alerts">All that were raised, also those resolved since.</param>
internal sealed record AnalysisResult(
    string Log,
    string Model,
    bool ModelLearned,
    long Frames,
    long SkippedRows,
    double DurationS,
    PackHealth Health,
    IReadOnlyList<CellReport> Cells,
    IReadOnlyList<Alert> Alerts,
    IReadOnlyList<string> Warnings);
