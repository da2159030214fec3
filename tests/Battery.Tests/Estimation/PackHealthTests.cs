using FleetTwin.Battery.Estimation;
using FleetTwin.Battery.Models;
using FleetTwin.Battery.Models.Circuits;
using FleetTwin.Battery.Twins;

namespace FleetTwin.Battery.Tests.Estimation;

public sealed class PackHealthTests
{
    // 100 Ah, and an OCV of 3 V + SoC, so that energies can be worked by hand.
    private static readonly TwinSettings Settings = new(CellModel.From(new ModelFile(new ModelCard
    {
        Name = "linear",
        Kind = ModelKinds.Twin,
        CapacityAh = 100,
        Twin = TwinParameters.Simple([0, 1], [3, 4], 0.001, 0.001, 20),
    })));

    [Fact]
    public void Imbalance_costs_usable_capacity_and_is_not_fade()
    {
        var health = PackHealthEstimator.Of([Cell(0.6, 1), Cell(0.5, 1)], Settings);

        Assert.Equal((90, 10, 0, 1), (Math.Round(health.UsableCapacityAh, 6), Math.Round(health.ImbalanceLossAh, 6), health.FadeLossAh, health.Soh));
        Assert.Equal(50.0 / 90, health.Soc, 1e-9);
        Assert.Equal(90 * (3.55 + 3.45), health.UsableEnergyWh, 0.01);
        Assert.Equal(50 * (3.35 + 3.25), health.RemainingEnergyWh, 0.01);
    }

    [Fact]
    public void A_weak_cell_in_a_string_balanced_at_full_is_fade_and_not_imbalance()
    {
        var health = PackHealthEstimator.Of([Cell(0.6, 1), default, Cell(0.5, 0.8)], Settings);

        Assert.Equal(0, health.ImbalanceLossAh, 1e-9);
        Assert.Equal(20, health.FadeLossAh, 1e-9);
        Assert.Equal(80, health.UsableCapacityAh, 1e-9);
    }

    [Fact]
    public void A_pack_with_no_reading_yet_claims_nothing() => Assert.Equal(new PackHealth(0, 0, 0, 0, 0, 0, 0, 0), PackHealthEstimator.Of([default], Settings));

    private static CellSnapshot Cell(double soc, double soh) => new() { HasState = true, Soc = soc, CapacityAh = 100 * soh, Condition = new CellCondition(soh, 1) };
}
