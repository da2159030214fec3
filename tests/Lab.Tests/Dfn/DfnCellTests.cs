using FleetTwin.Battery.Spmt;
using FleetTwin.Lab.Dfn;

namespace FleetTwin.Lab.Tests.Dfn;

public class DfnCellTests
{
    [Fact]
    public void Lithium_is_conserved_and_follows_the_charge_under_a_hard_changing_load()
    {
        var cell = new DfnCell(LcoCell.Paper, 0.8, 25);
        var (negative, electrolyte, total) = (cell.NegativeLithiumMol, cell.ElectrolyteLithiumMol, cell.LithiumMol);
        var random = new Random(1);
        var chargeC = 0.0;

        for (var i = 0; i < 100; i++)
        {
            var (currentA, dtS) = ((4 - (14 * random.NextDouble())) * cell.CapacityAh, 5 * random.NextDouble());
            Assert.True(cell.TryAdvance(currentA, dtS));
            chargeC += currentA * dtS;
        }

        Assert.Equal(total, cell.LithiumMol, 1e-12);
        Assert.Equal(electrolyte, cell.ElectrolyteLithiumMol, 1e-12);
        Assert.Equal(chargeC / Electrochemistry.FaradayCPerMol, cell.NegativeLithiumMol - negative, 1e-12);
    }

    [Fact]
    public void A_discharge_at_10C_reaches_the_cut_off_and_agrees_with_a_finer_grid()
    {
        var (cell, finer) = (new DfnCell(LcoCell.Paper, 1, 25), new DfnCell(LcoCell.Paper, 1, 25, refinement: 2));
        var seconds = 0;

        for (; cell.Voltage > LcoCell.Paper.MinVoltage; seconds += 10)
        {
            Assert.True(cell.TryAdvance(-10 * cell.CapacityAh, 10) && finer.TryAdvance(-10 * cell.CapacityAh, 10));
            Assert.Equal(finer.Voltage, cell.Voltage, 1e-3);
        }

        Assert.InRange(seconds, 250, 360);
        Assert.InRange(cell.TemperatureC, 45, 70);
    }

    [Theory]
    [InlineData(-10, 3)]
    [InlineData(25, 10)]
    [InlineData(50, 10)]
    public void Any_jump_between_rest_and_a_hard_load_converges(double ambientC, double cRate)
    {
        var random = new Random(2);
        double[] shares = [-1, 0, 1, 0, -0.01, 0.01, -0.3, 0.3];
        for (var soc = 0.3; soc < 0.8; soc += 0.2)
        {
            var cell = new DfnCell(LcoCell.Paper, soc, ambientC);
            for (var i = 0; i < 150; i++)
            {
                Assert.True(cell.TryAdvance(shares[random.Next(shares.Length)] * cRate * cell.CapacityAh, random.NextDouble()));
                Assert.InRange(cell.Voltage, 2.5, 5);
            }
        }
    }

    [Theory]
    [InlineData(-2)]
    [InlineData(2)]
    public void Charging_and_discharging_both_heat_the_cell(double cRate)
    {
        var cell = new DfnCell(LcoCell.Paper, 0.5, 25);

        Assert.True(cell.TryAdvance(cRate * cell.CapacityAh, 120));

        Assert.InRange(cell.TemperatureC, 25.5, 28);
    }

    [Fact]
    public void With_no_resistance_to_transport_it_is_the_SPMT()
    {
        var lco = LcoCell.Paper;
        var ideal = lco with
        {
            Negative = lco.Negative with { ConductivitySPerM = 1e6 },
            Positive = lco.Positive with { ConductivitySPerM = 1e6 },
            Electrolyte = lco.Electrolyte with { ConductivitySPerM = new() { Polynomial = [1e5] }, DiffusivityM2PerS = new() { Polynomial = [1e-4] } },
        };
        var (dfn, spmt) = (new DfnCell(ideal, 1, 15), new SpmtModel(ideal));
        var state = spmt.AtRest(1, 15);

        Assert.True(dfn.TryAdvance(-100, 600));
        spmt.Advance(ref state, -100, 600, 15);

        Assert.Equal(spmt.Voltage(state, -100), dfn.Voltage, 1e-4);
        Assert.Equal(state.TemperatureC, dfn.TemperatureC, 0.02);
    }

    [Theory]
    [InlineData(-10)]
    [InlineData(10)]
    public void A_load_past_empty_or_full_is_declined_and_the_cell_recovers(double cRate)
    {
        var cell = new DfnCell(LcoCell.Paper, 0.5, 25);
        var lithium = cell.LithiumMol;

        Assert.False(cell.TryAdvance(cRate * cell.CapacityAh, 3600));
        Assert.True(cell.TryAdvance(0, 3600));

        Assert.InRange(cell.Voltage, 3.0, 4.4);
        Assert.Equal(lithium, cell.LithiumMol, 1e-11);
    }
}
