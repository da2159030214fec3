using FleetTwin.Battery.Spmt;

namespace FleetTwin.Battery.Tests.Spmt;

public class SpmtModelTests
{
    private static readonly SpmtModel Model = new(LcoCell.Paper);

    [Fact]
    public void The_built_in_potentials_give_their_published_values()
    {
        Assert.Equal(0.175193, LcoCell.Paper.Negative.PotentialV.At(0.8), 1e-6);
        Assert.Equal(0.195377, LcoCell.Paper.Negative.PotentialV.At(0.5), 1e-6);
        Assert.Equal(4.060599, LcoCell.Paper.Positive.PotentialV.At(0.6), 1e-6);
        Assert.Equal(4.027014, LcoCell.Marquis.Positive.PotentialV.At(0.6), 1e-6);
    }

    [Theory]
    [InlineData(4.2, 0.9107, 0.4431)]
    [InlineData(4.1, 0.8555, 0.4754)]
    [InlineData(3.8, 0.5164, 0.6739)]
    public void A_voltage_at_rest_gives_the_published_stoichiometries(double volts, double x, double y)
    {
        var state = new SpmtModel(LcoCell.Paper with { MaxVoltage = volts }).AtRest(1, 25);

        Assert.Equal(x, state.Negative.Bulk, 1e-4);
        Assert.Equal(y, state.Positive.Bulk, 1e-4);
        Assert.Equal(volts, Model.Voltage(state, 0), 1e-9);
    }

    [Theory]
    [InlineData(-5)]
    [InlineData(-0.5)]
    [InlineData(0.5)]
    [InlineData(5)]
    public void Charging_and_discharging_both_heat_the_cell(double cRate)
    {
        var state = Model.AtRest(0.5, 25);
        var currentA = cRate * Model.CapacityAh;

        Model.Advance(ref state, currentA, 60, 25);

        Assert.True(Model.HeatW(state, currentA) > 0);
        Assert.True(state.TemperatureC > 25.01);
        Assert.Equal(Math.Sign(cRate), Math.Sign(Model.Voltage(state, currentA) - Model.Balance.Ocv(Model.Soc(state))));
    }

    [Fact]
    public void Entropic_heat_changes_sign_with_the_current()
    {
        var cell = LcoCell.Paper with { Positive = LcoCell.Paper.Positive with { EntropicVPerK = new() { Polynomial = [-1e-4] } } };
        var ocv = cell.Ocv(0.5, 0.7);

        Assert.Equal(10 * 298.15e-4, cell.HeatW(-10, ocv, 0.5, 0.7, 25), 1e-9);
        Assert.Equal(-10 * 298.15e-4, cell.HeatW(10, ocv, 0.5, 0.7, 25), 1e-9);
    }

    [Fact]
    public void Charge_is_conserved_and_a_long_rest_returns_to_the_open_circuit_voltage()
    {
        var state = Model.AtRest(0.9, 25);

        Model.Advance(ref state, -3 * Model.CapacityAh, 600, 25);
        Model.Advance(ref state, Model.CapacityAh, 360, 25);
        Model.Advance(ref state, 0, 1e7, 10);

        Assert.Equal(0.5, Model.Soc(state), 1e-10);
        Assert.Equal(Model.Balance.Ocv(0.5), Model.Voltage(state, 0), 1e-9);
        Assert.Equal(10, state.TemperatureC, 1e-9);
    }

    [Fact]
    public void A_particle_follows_the_exact_solutions_of_short_and_long_times()
    {
        var graphite = LcoCell.Paper.Negative;
        var (radius, diffusivity) = (graphite.ParticleRadiusM, graphite.DiffusivityM2PerS);
        var scale = radius / (diffusivity * Electrochemistry.FaradayCPerMol * graphite.MaxConcentrationMolPerM3);
        var (early, late) = (new Particle(0.8), new Particle(0.8));

        new DiffusionStep(graphite, 5, 25).Advance(ref early, 1);
        new DiffusionStep(graphite, 3000, 25).Advance(ref late, 1);

        var tau = 5 * diffusivity / (radius * radius);
        var series = (2 * Math.Sqrt(tau / Math.PI)) + tau + (4 * Math.Pow(tau, 1.5) / (3 * Math.Sqrt(Math.PI)));
        Assert.Equal(series, (0.8 - early.Surface) / scale, 1e-5);
        Assert.Equal(0.2, (late.Bulk - late.Surface) / scale, 1e-8);
    }

    [Fact]
    public void The_first_instant_of_a_load_drops_the_voltage_by_the_kinetics_and_the_film()
    {
        var model = new SpmtModel(LcoCell.Marquis with { AreaM2 = 2, Negative = LcoCell.Marquis.Negative with { FilmResistanceOhmM2 = 1e-3 } });

        // At 24 A/m²: j = 24/18 and 24/15 A/m², against exchange currents of 6.3203 and 0.47608 A/m².
        var expected = 3.851821 - (0.051385 * (Math.Asinh(24 / 18.0 / 2 / 6.3203) + Math.Asinh(24 / 15.0 / 2 / 0.47608))) - (1e-3 * 24 / 18);
        Assert.Equal(expected, model.Voltage(model.AtRest(1, 25), -48), 1e-5);
    }

    [Fact]
    public void A_cold_cell_sags_more() =>
        Assert.True(Model.Voltage(Model.AtRest(0.5, 0), -30) < Model.Voltage(Model.AtRest(0.5, 25), -30) - 0.03);

    [Theory]
    [InlineData(-1e4)]
    [InlineData(1e4)]
    public void A_load_beyond_the_cell_still_gives_a_number(double currentA)
    {
        var state = Model.AtRest(0.5, 25);

        Model.Advance(ref state, currentA, 1e5, 25);

        Assert.InRange(Model.Voltage(state, currentA), -5, 10);
    }
}
