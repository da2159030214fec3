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

    private static readonly Gen<double> RoundHorizons = AnyOf(1.0, 2, 5, 10, 30, 60, 300, 600, 1800, 3600);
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

    [Fact]
    public void Limits_do_not_grow_with_the_horizon() =>
        ForAll(Gen.Select(Packs, RoundHorizons, RoundHorizons), (sample, why) => Assert.False(Grows(sample.Item1, sample.Item2, sample.Item3), why));

    // A net can put a peak of voltage between two checked instants, which only a horizon that ends on it sees.
    [Fact]
    public void Between_round_horizons_limits_grow_only_with_a_net_and_in_under_one_case_in_a_hundred()
    {
        var grown = 0;

        ForAll(Gen.Select(Packs, Horizons, Horizons), (sample, why) =>
        {
            var grows = Grows(sample.Item1, sample.Item2, sample.Item3);
            Assert.False(grows && sample.Item1.Settings.Model == Resistor, why);
            grown += grows ? 1 : 0;
        });

        Assert.InRange(grown, 0, Cases / 100);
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

    private static bool Grows((TwinSettings Settings, CellSnapshot[] Cells) pack, double oneS, double otherS)
    {
        return Figures(Math.Min(oneS, otherS)).Zip(Figures(Math.Max(oneS, otherS))).Any(pair => pair.Second > pair.First);

        IEnumerable<double> Figures(double horizonS)
        {
            var limits = LimitsOf(pack.Cells, pack.Settings, horizonS);
            return new[] { limits.Discharge, limits.Charge }.SelectMany(limit => new[] { limit.CurrentA, limit.CurrentWithoutMarginA, limit.PowerW, limit.PowerWithoutMarginW });
        }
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
