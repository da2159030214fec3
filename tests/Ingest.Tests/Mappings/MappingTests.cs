using System.Text.Json;
using FleetTwin.Battery;
using FleetTwin.Ingest.Tests.Helpers;

namespace FleetTwin.Ingest.Tests.Mappings;

public sealed class MappingTests
{
    private const string Stamped = """
        {'name': 'racks', 'timeScale': 0.001, 'voltageScale': 0.001, 'currentScale': 0.1, 'dischargePositive': true,
         'topics': [{'topic': 'site/{fleet}/rack{pack}', 'time': 'ts', 'current': 'string.i', 'voltages': 'cells.*.mv', 'temperatures': 'probes'}]}
        """;

    private const string PerCell = "'name': 'own', 'topics': [{'topic': 'bms/{id}/v{cell}', 'voltages': '$'}, {'topic': 'bms/{id}/i', 'current': '$'}]";

    [Theory]
    [InlineData("{'preset': 'tesla'}", "ingest.mappings[0].preset")]
    [InlineData("{'name': 'a'}", "ingest.mappings[0].topics")]
    [InlineData("null", "ingest.mappings[0]")]
    [InlineData("{'preset': 'ovms', 'fleet': 'my cars', 'cells': 0}", "ingest.mappings[0].cells")]
    [InlineData("{'preset': 'ovms', 'currentScale': -1}", "ingest.mappings[0].currentScale")]
    [InlineData("{'preset': 'ovms', 'pack': '{car}'}", "ingest.mappings[0].pack")]
    [InlineData("{'preset': 'ovms', 'values': {'prefix': 'x'}}", "ingest.mappings[0].values.prefix")]
    [InlineData("{'preset': 'sparkplug'}", "ingest.mappings[0].metrics")]
    [InlineData("{'name': 'a', 'topics': [{'topic': 'bms/+', 'current': 'i', 'voltages': 'v'}]}", "ingest.mappings[0].topics[0].topic")]
    [InlineData("{'name': 'a', 'topics': [{'topic': '{pack}', 'current': 'i[0]', 'voltages': 'v'}]}", "ingest.mappings[0].topics[0].current")]
    [InlineData("{'name': 'a', 'topics': [{'topic': '{pack}/i', 'current': '$'}, {'topic': '{id}/v', 'voltages': '$'}]}", "ingest.mappings[0].topics[1].topic")]
    public void A_wrong_setting_is_named(string mapping, string key) =>
        Assert.StartsWith($"The setting {key} ", Assert.Throws<BadInputException>(() => Site.Options(mapping).Validate()).Message);

    [Fact]
    public void A_misspelt_setting_is_not_ignored() =>
        Assert.Contains("dischargePositiv", Assert.Throws<JsonException>(() => Site.Options("{'preset': 'ovms', 'dischargePositiv': true}")).Message);

    [Fact]
    public async Task A_whole_stamped_message_keeps_its_times_and_is_acknowledged_once_durable()
    {
        await using var site = await Site.StartAsync(Stamped, throughMosquitto: false);
        site.Sink.Hold();
        var answer = site.Device.PublishAsync("site/north/rack4", """
            [{"ts": 1699990000000, "string": {"i": 125}, "cells": [{"mv": 3301}, {}, {"mv": "3303"}], "probes": [20, 21]},
             {"ts": 1699990000100, "string": {"i": 120}, "cells": [{"mv": 3302}, {}, {"mv": 3304}]}]
            """);
        await Eventually.HoldsAsync("the sink to be called", () => site.Sink.Calls > 0);
        Assert.False(answer.IsCompleted);

        site.Sink.Release();
        Assert.True((await answer).IsSuccess);
        var frames = site.Sink.Frames("north/4");
        Assert.Equal([1_699_990_000, 1_699_990_000.1], frames.Select(frame => Math.Round(frame.TimeS, 3)));
        Assert.Equal([-12.5, -12], frames.Select(frame => frame.CurrentA));
        Assert.Equal([3.301f, float.NaN, 3.303f], frames[0].Voltages);
        Assert.Equal([20, 21], frames[1].Temperatures);
        Assert.Equal("racks", site.Sink.LastSource);
    }

    [Fact]
    public async Task A_mapping_can_turn_the_sign_of_native_telemetry()
    {
        await using var site = await Site.StartAsync(
            "{'name': 'flipped', 'fleet': 'depot', 'dischargePositive': true, 'topics': [{'topic': 'fleettwin/v1/depot/{pack}/telemetry', 'time': 'time', 'current': 'current', 'voltages': 'voltages'}]}",
            throughMosquitto: true);
        await site.Device.PublishAsync(Samples.Topic, Samples.Payload(0));
        await site.PassAsync(1);

        Assert.Equal(2, Assert.Single(site.Sink.Frames(Samples.PackName)).CurrentA);
        Assert.Equal(2, site.Sink.Calls);
    }

    [Fact]
    public async Task A_joined_frame_outlasts_a_storage_failure()
    {
        await using var site = await Site.StartAsync($"{{{PerCell}, 'pack': '{{id}}', 'cells': 1}}", throughMosquitto: false);
        site.Sink.Fails = call => call is >= 2 and <= 6;
        await site.SendAsync("bms/a/i", "1");
        await site.SendAsync("bms/a/v1", "3.3");
        await site.PassAsync(1);

        var frame = Assert.Single(await site.Sink.WaitForFramesAsync("own/a", 1));
        Assert.Equal([3.3f], frame.Voltages);
    }

    [Fact]
    public async Task Two_devices_never_share_a_pack()
    {
        await using var site = await Site.StartAsync($"{{{PerCell}, 'pack': 'garage', 'cells': 1}}", throughMosquitto: false);
        foreach (var (id, voltage) in new[] { ("a", "3.3"), ("b", "4.1") })
        {
            await site.SendAsync($"bms/{id}/i", "1");
            await site.SendAsync($"bms/{id}/v1", voltage);
            await site.PassAsync(1);
        }

        Assert.Equal([3.3f], Assert.Single(site.Sink.Frames("own/garage")).Voltages);
        Assert.Equal("pack-conflict", Assert.Single(site.Sink.Rejections).Code);
    }

    [Fact]
    public async Task A_stray_cell_number_stops_a_pack_only_until_the_cells_are_counted_again()
    {
        await using var site = await Site.StartAsync($"{{{PerCell}, 'pack': '{{id}}', 'learnS': 4}}", throughMosquitto: false);
        for (var round = 0; round < 8; round++)
        {
            await site.SendAsync("bms/a/i", "1");
            await site.SendAsync("bms/a/v1", "3.3");
            await site.SendAsync(round == 2 ? "bms/a/v99" : "bms/a/v2", "3.3");
            await site.PassAsync(5);
            await Eventually.HoldsAsync("the refusal", () => round < 3 || site.Sink.Rejections.Length > 0);
        }

        Assert.Equal("cell-count", Assert.Single(site.Sink.Rejections).Code);
        Assert.Equal([5, 25, 30, 35], site.Sink.Frames("own/a").Select(Site.Second));
    }

    [Theory]
    [InlineData("bms/a/v1", "3.3", "incomplete", "no current")]
    [InlineData("bms/a/i", "1", "incomplete", "no cell voltages")]
    [InlineData("other/a/v1", "3.3", "bad-topic", "mapping")]
    [InlineData("bms/a/v0", "3.3", "invalid-field", "firstCell")]
    [InlineData("bms/a/v1", "3,3", "invalid-field", "with a point")]
    [InlineData("bms/a/v1", "1e99", "not-finite", "infinite")]
    public async Task A_source_that_can_make_no_frame_is_listed_with_the_reason(string topic, string payload, string code, string words)
    {
        await using var site = await Site.StartAsync($"{{{PerCell}, 'pack': '{{id}}'}}", throughMosquitto: false);
        await site.SendAsync(topic, payload);
        await site.PassAsync(601);
        await site.SendAsync(topic, payload);

        var rejection = await site.Sink.WaitForRejectionAsync();
        Assert.Equal(code, rejection.Code);
        Assert.Contains(words, rejection.Reason);
    }
}
