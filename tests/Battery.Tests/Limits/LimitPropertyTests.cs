using System.Text.Json;
using CsCheck;
using FleetTwin.Battery.Estimation;
using FleetTwin.Battery.Limits;
using FleetTwin.Battery.Models;
using FleetTwin.Battery.Twins;
using static FleetTwin.Battery.Tests.Limits.LimitCells;

namespace FleetTwin.Battery.Tests.Limits;

/// <summary>Packs of every built-in model, in any condition and fresh from any load.</summary>
public sealed class LimitPropertyTests
{
    private const int Cases = 500;

    private static readonly CellModel[] Models =
        [Resistor, .. BuiltInModels.Names.Select(BuiltInModels.Get).Where(file => file.Card.Spmt is null).Select(CellModel.From)];

    private static readonly Gen<double> Horizons = Between(0, 1).Select(share => Math.Pow(3600, share));

    private static readonly Gen<(TwinSettings Settings, CellSnapshot[] Cells)> Packs =
        from settings in Gen.Select(AnyOf(Models), Gen.Int[1, 40], (model, parallel) => new TwinSettings(model, parallel))
        from soc in Between(0, 1)
        from temperatureC in Between(-25, 62)
        from rateC in Between(-2, 1)
        from cells in Gen.Select(Between(-0.05, 0.05), Between(0.7, 1.05), Between(0.8, 2)).Array[1, 4]
        select (settings, Array.ConvertAll(cells, cell => Loaded(settings, At(settings, Math.Clamp(soc + cell.Item1, 0, 1), temperatureC, cell.Item2, cell.Item3), rateC)));

    [Fact]
    public void A_load_just_inside_a_limit_is_feasible_and_one_just_beyond_it_is_not() => ForAll(Gen.Select(Packs, Horizons, AnyOf(-1, 1)), (sample, why) =>
    {
        var ((settings, cells), horizonS, sign) = sample;
        var limit = Toward(sign, LimitsOf(cells, settings, horizonS));

        Assert.True(limit.CurrentA <= limit.CurrentWithoutMarginA && limit.PowerW >= 0, why);
        Assert.True(Run(0.999 * limit.CurrentA).FeasibleWithMargin, why);
        Assert.True(Run(0.999 * limit.CurrentWithoutMarginA).Feasible, why);
        Assert.False(Run((1.001 * limit.CurrentWithoutMarginA) + (1e-4 * settings.CapacityAh)).Feasible, why);
        Assert.True(Try(cells, settings, new LoadStep(horizonS, PowerW: sign * 0.999 * limit.PowerW)).Feasible, why);

        WhatIfResult Run(double magnitudeA) => Try(cells, settings, new LoadStep(horizonS, sign * magnitudeA));
    });

    // The second horizon is from a millionth longer than the first to thousands of times as long: near pairs find rounding and peaks.
    [Fact]
    public void Limits_do_not_grow_with_the_horizon() => ForAll(Gen.Select(Packs, Horizons, Between(-6, 3.5)), (sample, why) =>
    {
        var ((settings, cells), horizonS, logGrowth) = sample;

        AssertNoGrowth(cells, settings, [horizonS, Math.Min(3600, horizonS * (1 + Math.Pow(10, logGrowth)))], why);
    });

    [Fact]
    public void Limits_do_not_grow_past_a_dip_of_voltage_between_two_checked_instants()
    {
        var settings = new TwinSettings(WithDipAtHalfCharge, limits: new() { MaxDischargeCurrentA = 2 });
        CellSnapshot[] cell = [At(settings, 0.604)];

        // At 2 A the dip comes after 374 s, between the instants at 360 and 390 s. Only a later step is read as the model gives it.
        Assert.False(Try(cell, settings, new LoadStep(1, 0), new LoadStep(374, -2)).Feasible);
        AssertNoGrowth(cell, settings, Enumerable.Range(350, 60).Select(horizonS => (double)horizonS), "Dip");
    }

    [Fact]
    public void Power_does_not_grow_with_the_horizon_under_a_floor_so_low_that_more_current_gives_less_power()
    {
        var settings = new TwinSettings(Resistor, limits: new() { MinVoltage = 0.5, MaxDischargeCurrentA = 100 });

        AssertNoGrowth([At(settings, 0.5)], settings, Enumerable.Range(2, 200).Select(halves => halves / 2.0), "Low floor");
    }

    [Fact]
    public void Any_accepted_load_gives_finite_figures()
    {
        var steps = Gen.Select(Between(-3, 4), Between(-3, 6), AnyOf(-1, 0, 1), Gen.Bool, (logS, logSize, sign, power) =>
            power ? new LoadStep(Math.Pow(10, logS), PowerW: sign * Math.Pow(10, logSize)) : new LoadStep(Math.Pow(10, logS), sign * Math.Pow(10, logSize)));

        ForAll(Gen.Select(Packs, steps.Array[1, 6]), (sample, why) =>
        {
            var result = Try(sample.Item1.Cells, sample.Item1.Settings, sample.Item2);

            // The serializer refuses NaN and infinity.
            JsonSerializer.Serialize(Stream.Null, result, TwinJson.Options);
            Assert.True(result.MinVoltage <= result.EndVoltage && result.EndVoltage <= result.MaxVoltage, why);
        });
    }

    // CsCheck seeds only the first case of a run, so every case here is drawn from one seeded stream.
    private static void ForAll<T>(Gen<T> cases, Action<T, string> assert)
    {
        var random = new PCG(stream: 1, seed: 1);
        for (var index = 0; index < Cases; index++)
        {
            assert(cases.Generate(random, null, out _), $"Case {index}");
        }
    }

    private static Gen<double> Between(double low, double high) => Gen.Int[0, 10_000].Select(share => double.Lerp(low, high, share / 10_000.0));

    private static Gen<T> AnyOf<T>(params T[] values) => Gen.Int[0, values.Length - 1].Select(index => values[index]);

    private static PowerLimit Toward(int sign, PowerLimits limits) => sign > 0 ? limits.Charge : limits.Discharge;

    private static void AssertNoGrowth(CellSnapshot[] cells, TwinSettings settings, IEnumerable<double> risingHorizonsS, string why)
    {
        var answers = risingHorizonsS.Select(horizonS => LimitsOf(cells, settings, horizonS)).ToList();
        foreach (var (shorter, longer) in answers.Zip(answers.Skip(1)))
        {
            Assert.True(Figures(shorter).Zip(Figures(longer)).All(pair => pair.Second <= pair.First), $"{why}: {shorter} grows to {longer}");
        }

        static IEnumerable<double> Figures(PowerLimits limits) =>
            new[] { limits.Discharge, limits.Charge }.SelectMany(limit => new[] { limit.CurrentA, limit.CurrentWithoutMarginA, limit.PowerW, limit.PowerWithoutMarginW });
    }

    /// <summary>The cell after a minute at this rate, or at rest if its BMS would not have allowed that.</summary>
    private static CellSnapshot Loaded(TwinSettings settings, CellSnapshot cell, double rateC)
    {
        var (model, circuit) = (settings.Model, cell.Circuit);
        model.Advance(ref circuit, rateC * model.CapacityAh, 60, cell.TemperatureC, cell.Condition);
        model.ShiftSoc(ref circuit, cell.Soc - model.Soc(circuit));
        var voltage = model.Predict(circuit, rateC * model.CapacityAh, cell.TemperatureC, cell.Condition).Voltage;
        return voltage >= model.Limits.MinVoltage && voltage <= model.Limits.MaxVoltage ? cell with { Circuit = circuit } : cell;
    }
}
