using FleetTwin.Battery.Models;

namespace FleetTwin.Lab.Evaluation;

/// <summary>The document that <c>evaluate --json</c> prints.</summary>
internal sealed record EvaluationSummary(string Model, string Kind, IReadOnlyList<LogSummary> Logs)
{
    public double MeanPhysicsRmseMv => Mean(Logs.Select(log => log.PhysicsRmseMv));

    public double MeanHybridRmseMv => Mean(Logs.Select(log => log.HybridRmseMv));

    public double MeanRunPhysicsRmseMv => Mean(Logs.SelectMany(log => log.Runs).Select(run => run.PhysicsRmseMv));

    public double MeanRunHybridRmseMv => Mean(Logs.SelectMany(log => log.Runs).Select(run => run.HybridRmseMv));

    public static EvaluationSummary Of(ModelCard card, IEnumerable<LogEvaluation> evaluations) => new(card.Name, card.Kind, [.. evaluations.Select(Summarise)]);

    private static LogSummary Summarise(LogEvaluation evaluation)
    {
        var (log, _, score, runs, untrustedShare) = evaluation;
        return new LogSummary(
            log.Name,
            score.Rows,
            score.PhysicsRmseMv,
            score.HybridRmseMv,
            Math.Round(evaluation.ErrorReductionPercent, 2),
            score.MaxErrorMv,
            Math.Round(untrustedShare, 4),
            [.. runs.Select(each => new RunSummary(log.TimeS[each.Run.FirstScored], each.Score.Rows, Math.Round(each.Run.Soh, 4), each.Score.PhysicsRmseMv, each.Score.HybridRmseMv))]);
    }

    private static double Mean(IEnumerable<double> values) => Math.Round(values.Average(), 2);
}

/// <param name="UntrustedShare">Of the rows, those outside the model's training range.</param>
internal sealed record LogSummary(string Log, int Rows, double PhysicsRmseMv, double HybridRmseMv, double ErrorReductionPercent, double MaxErrorMv, double UntrustedShare, IReadOnlyList<RunSummary> Runs);

internal sealed record RunSummary(double StartTimeS, int Rows, double Soh, double PhysicsRmseMv, double HybridRmseMv);
