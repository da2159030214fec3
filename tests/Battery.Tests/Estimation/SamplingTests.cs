using FleetTwin.Battery.Limits;
using FleetTwin.Lab.Logs;

namespace FleetTwin.Battery.Tests.Estimation;

/// <summary>A measured drive cycle as a slow BMS would send it: an instant's current and voltage, now and then.</summary>
public sealed class SamplingTests
{
    [Theory]
    [InlineData(5, false)]
    [InlineData(10, true)]
    [InlineData(30, true)]
    public void Resistance_stays_within_its_sigmas_and_a_limit_says_when_they_are_wide(int everyS, bool warns)
    {
        var log = MeasurementLog.Load(MeasuredData.PathOf("cells/samsung-30t/25C_udds.csv"));
        var rows = Enumerable.Range(0, log.Count / 2).ToList();
        var (full, thinned) = (new TrackedCell("samsung-30t"), new TrackedCell("samsung-30t"));

        full.Follow(log, rows);
        thinned.Follow(log, rows.Where(row => row % everyS == 0));

        Assert.InRange(full.Now.ResistanceFactorSigma, 0, 0.04);
        Assert.Equal(full.Now.Condition.ResistanceFactor, thinned.Now.Condition.ResistanceFactor, 2 * thinned.Now.ResistanceFactorSigma);
        Assert.Equal((false, warns), (Warns(full), Warns(thinned)));
    }

    private static bool Warns(TrackedCell cell) =>
        PowerLimiter.Compute([cell.Now], cell.Settings, 10, asPack: false, stale: false).Warnings.Any(warning => warning.Contains("far apart", StringComparison.Ordinal));
}
