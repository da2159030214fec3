namespace FleetTwin.Lab.Reproduction;

internal static class VoltageErrors
{
    /// <summary>Row by row; NaN where there is no reading.</summary>
    public static double[] InMv(IEnumerable<double> predicted, IEnumerable<double> truth) => [.. predicted.Zip(truth, (ours, theirs) => 1000 * (ours - theirs))];

    /// <summary>Over the rows that have a reading.</summary>
    public static double RmseMv(IEnumerable<double> predicted, IEnumerable<double> truth) =>
        Math.Sqrt(predicted.Zip(truth).Where(pair => double.IsFinite(pair.Second)).Select(pair => Math.Pow(1000 * (pair.First - pair.Second), 2)).DefaultIfEmpty(double.NaN).Average());
}
