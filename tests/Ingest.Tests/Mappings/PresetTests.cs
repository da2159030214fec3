using FleetTwin.Ingest.Tests.Helpers;

namespace FleetTwin.Ingest.Tests.Mappings;

/// <summary>Each source's messages, in its shape and rhythm, through a real Mosquitto and through the embedded broker.</summary>
public sealed class PresetTests
{
    private const float Missing = float.NaN;

    public static TheoryData<bool> ThroughMosquitto => [true, false];

    [Theory]
    [MemberData(nameof(ThroughMosquitto))]
    public async Task Battery_Emulator_gives_its_current_every_5_s_and_its_cells_once_a_minute(bool mosquitto)
    {
        await using var site = await Site.StartAsync("{'preset': 'battery-emulator', 'fleet': 'home'}", mosquitto);
        await site.SendAsync("battery-emulator-1a2b/status", "online", retain: true);
        await site.SendAsync("battery-emulator-1a2b/info", "{'bms_status': 'STANDBY'}");
        for (var second = 0; second <= 60; second += 5)
        {
            await site.SendAsync("battery-emulator-1a2b/info", "{'SOC':55.1,'battery_current':-9.5,'temperature_min':18.0,'temperature_max':21.0,'battery_current_2':4.0}");
            await site.SendAsync("battery-emulator-1a2b/info_3", "{'battery_current':7.0}");
            foreach (var suffix in second % 60 == 0 ? ["", "_2", "_3"] : Array.Empty<string>())
            {
                await site.SendAsync($"battery-emulator-1a2b/spec_data{suffix}", "{'cell_voltages':[3.851,3.866],'cell_balancing':[false,true]}");
            }

            await site.PassAsync(5);
        }

        var frames = await site.Sink.WaitForFramesAsync("home/battery-emulator-1a2b", 13);
        Assert.Equal(Enumerable.Range(0, 13).Select(round => round * 5), frames.Select(Site.Second));
        Assert.All(frames, frame => Assert.Equal((-9.5, 19.5f), (frame.CurrentA, Assert.Single(frame.Temperatures))));
        Assert.All(frames[1..12], frame => Assert.Equal([Missing, Missing], frame.Voltages));
        Assert.Equal([3.851f, 3.866f], frames[12].Voltages);
        Assert.Equal([false, true], frames[12].Balancing ?? []);
        Assert.Equal(4, site.Sink.Frames("home/battery-emulator-1a2b_2")[0].CurrentA);
        Assert.Equal(7, site.Sink.Frames("home/battery-emulator-1a2b_3")[0].CurrentA);
        Assert.Empty(site.Sink.Rejections);
    }

    [Theory]
    [MemberData(nameof(ThroughMosquitto))]
    public async Task DiyBMS_rotates_through_its_cells_and_each_reading_is_used_once(bool mosquitto)
    {
        await using var site = await Site.StartAsync("{'preset': 'diybms'}", mosquitto);
        for (var round = 0; round < 12; round++)
        {
            await site.SendAsync("emon/diybms/modbus_A90", round < 7 ? "{'valid':1,'voltage':53.1,'current':-4.2}" : "{'valid':0}", retain: true);
            await site.PassAsync(2);
            foreach (var cell in Enumerable.Range(round % 2 * 8, 8))
            {
                await site.SendAsync($"emon/diybms/0/{cell}", $"{{'voltage':3.3{cell:00},'exttemp':{(cell == 1 ? -40 : 21)},'bypass':{(cell == 2 ? 1 : 0)}}}", retain: true);
            }

            await site.PassAsync(3);
        }

        // The cells are counted from 2 s to 22 s. The last current, of 30 s, serves for 15 s.
        var frames = site.Sink.Frames("diybms/emon-diybms-0");
        Assert.Equal([22, 25, 27, 30, 32, 37, 42], frames.Select(Site.Second));
        Assert.All(frames, frame => Assert.Equal((-4.2, 16), (frame.CurrentA, frame.Voltages.Length)));
        Assert.Equal([8, 0, 8, 0, 8, 8, 8], frames.Select(frame => frame.Voltages.Count(float.IsFinite)));
        Assert.Equal((Missing, 3.315f), (frames[2].Voltages[0], frames[2].Voltages[15]));
        Assert.Equal([21, Missing, 21], frames[2].Temperatures[..3]);
        Assert.Equal([false, false, true], frames[2].Balancing?[..3] ?? []);
    }

    [Theory]
    [MemberData(nameof(ThroughMosquitto))]
    public async Task Batmon_holds_unchanged_values_back_and_its_statistics_are_not_cells(bool mosquitto)
    {
        await using var site = await Site.StartAsync("{'preset': 'batmon', 'values': {'prefix': 'shed/{bms}'}, 'dischargePositive': true}", mosquitto);
        for (var second = 0; second < 20; second++)
        {
            await site.SendAsync("shed/jk 1/soc/current", $"12.{second:00}");
            await site.SendAsync("shed/jk 1/cell_voltages/1", $"3.3{second:00}");
            await site.SendAsync("shed/jk 1/cell_voltages/min_index", "1");
            if (second % 10 == 0)
            {
                await site.SendAsync("shed/jk 1/cell_voltages/2", "3.35");
                await site.SendAsync("shed/jk 1/temperatures/1", "20");
                await site.SendAsync("shed/jk 1/temperatures/2", "22");
            }

            await site.PassAsync(1);
        }

        var last = site.Sink.Frames("batmon/shed-jk-1")[^1];
        Assert.Equal((19, -12.19), (Site.Second(last), last.CurrentA));
        Assert.Equal([3.319f, 3.35f], last.Voltages);
        Assert.Equal([21], last.Temperatures);
        Assert.Empty(site.Sink.Rejections);
    }

    [Theory]
    [MemberData(nameof(ThroughMosquitto))]
    public async Task Victron_is_found_and_kept_alive_and_its_changes_are_joined(bool mosquitto)
    {
        const string Battery = "N/c0619ab/battery/1";
        await using var site = await Site.StartAsync("{'preset': 'victron'}", mosquitto, async device =>
        {
            await device.SubscribeAsync("R/c0619ab/#");
            await device.PublishAsync("N/c0619ab/system/0/Serial", """{"value":"c0619ab"}""", retain: true);
        });
        await site.PassAsync(1);
        for (var keepAlives = 1; keepAlives <= 2; keepAlives++)
        {
            var (topic, payload) = (await site.Device.WaitForMessagesAsync(keepAlives))[^1];
            Assert.Equal(("R/c0619ab/keepalive", 0), (topic, payload.Length));
            await site.SendAsync($"{Battery}/Dc/0/Current", "{'value':0.0}");
            await site.SendAsync($"{Battery}/Dc/0/Temperature", "{'value':17.5}");
            await site.SendAsync($"{Battery}/Voltages/Cell1", "{'value':3.312}");
            await site.SendAsync($"{Battery}/Voltages/Cell2", "{'value':3.314}");
            await site.SendAsync($"{Battery}/Voltages/Cell3", "{'value':null}");
            await site.SendAsync($"{Battery}/Voltages/Sum", "{'value':9.9}");
            await site.SendAsync($"{Battery}/Balances/Cell2", "{'value':1}");
            await site.PassAsync(keepAlives == 1 ? 30 : 20);
        }

        await site.SendAsync($"{Battery}/Dc/0/Current", "{'value':-50.0}");
        await site.SendAsync($"{Battery}/Voltages/Cell1", "{'value':3.262}");
        await site.PassAsync(2);
        await site.SendAsync($"{Battery}/Dc/0/Current", "");
        await site.SendAsync($"{Battery}/Voltages/Cell1", "");
        await site.PassAsync(2);

        // The load began at 51 s, not at 31 s, and cell 2 was not read under it.
        var frames = await site.Sink.WaitForFramesAsync("victron/c0619ab-1", 3);
        Assert.Equal([(31, 0), (50, 0), (51, -50)], frames.Select(frame => (Site.Second(frame), frame.CurrentA)));
        Assert.Equal([3.312f, 3.314f, Missing], frames[0].Voltages);
        Assert.Equal([false, true, false], frames[0].Balancing ?? []);
        Assert.Equal([3.262f, Missing, Missing], frames[2].Voltages);
        Assert.Equal([17.5f], frames[2].Temperatures);
        Assert.Empty(site.Sink.Rejections);
    }

    [Theory]
    [InlineData(true, "")]
    [InlineData(true, "jk-bms_")]
    [InlineData(false, "jk-bms_")]
    public async Task ESPHome_JK_BMS_is_read_with_or_without_the_device_name(bool mosquitto, string name)
    {
        await using var site = await Site.StartAsync("{'preset': 'esphome-jk', 'fleet': 'boat'}", mosquitto);
        for (var round = 0; round < 6; round++)
        {
            (string Id, string Value)[] sensors =
            [
                ("cell_voltage_1", "3.301"), ("cell_voltage_2", round == 4 ? "None" : "3.302"), ("cell_voltage_3", "0.000"), ("min_cell_voltage", "3.301"),
                ("current", round == 5 ? "nan" : "8.50"), ("balancing_current", "0.60"), ("temperature_sensor_1", "19.0"), ("temperature_sensor_2", "NaN"),
            ];
            foreach (var (id, value) in sensors)
            {
                await site.SendAsync($"esp/sensor/{name}{id}/state", value, retain: true);
            }

            await site.PassAsync(5);
        }

        var pack = Assert.Single(site.Packs);
        Assert.Equal(name == "" ? "boat/esp" : "boat/esp-jk-bms", pack);
        var frames = site.Sink.Frames(pack);
        Assert.Equal([(15, 8.5), (20, 8.5)], frames.Select(frame => (Site.Second(frame), frame.CurrentA)));
        Assert.Equal([[3.301f, 3.302f, 0], [3.301f, Missing, 0]], frames.Select(frame => frame.Voltages));
        Assert.Equal([19], frames[0].Temperatures);
        Assert.Empty(site.Sink.Rejections);
    }

    [Theory]
    [MemberData(nameof(ThroughMosquitto))]
    public async Task OVMS_counts_discharge_as_positive_and_is_silent_while_idle(bool mosquitto)
    {
        const string Metrics = "ovms/owner/LEAF1/metric/v/b";
        await using var site = await Site.StartAsync("{'preset': 'ovms', 'fleet': 'cars'}", mosquitto);
        await site.SendAsync($"{Metrics}/c/temp", "18,19", retain: true);
        await site.SendAsync($"{Metrics}/c/voltage", "4.105,4.095,4.100", retain: true);
        await site.SendAsync($"{Metrics}/current", "0", retain: true);
        await site.PassAsync(600);
        await site.SendAsync($"{Metrics}/current", "80.5", retain: true);
        await site.PassAsync(5);
        await site.SendAsync($"{Metrics}/c/voltage", "4.005,3.995,4.000", retain: true);
        await site.PassAsync(5);

        var frames = await site.Sink.WaitForFramesAsync("cars/LEAF1", 4);
        Assert.Equal([(0, 0), (595, 0), (600, -80.5), (605, -80.5)], frames.Select(frame => (Site.Second(frame), frame.CurrentA)));
        Assert.Equal([4.105f, Missing, Missing, 4.005f], frames.Select(frame => frame.Voltages[0]));
        Assert.Equal([18, 19], frames[3].Temperatures);
    }

    [Fact]
    public async Task Retained_values_are_not_applied_as_current()
    {
        await using var site = await Site.StartAsync("{'preset': 'ovms'}", throughMosquitto: true, async device =>
        {
            await device.PublishAsync("ovms/owner/LEAF1/metric/v/b/current", "150", retain: true);
            await device.PublishAsync("ovms/owner/LEAF1/metric/v/b/c/voltage", "3.5,3.5", retain: true);
        });
        await site.PassAsync(5);
        await site.SendAsync("ovms/owner/LEAF1/metric/v/b/c/voltage", "4.1,4.1", retain: true);
        await site.PassAsync(5);
        Assert.Empty(site.Packs);

        await site.SendAsync("ovms/owner/LEAF1/metric/v/b/current", "0", retain: true);
        await site.PassAsync(5);
        var frame = Assert.Single(site.Sink.Frames("ovms/LEAF1"));
        Assert.Equal((0, 4.1f), (frame.CurrentA, frame.Voltages[0]));
    }

    [Theory]
    [InlineData("", "millivolts")]
    [InlineData(", 'voltageScale': 0.001", null)]
    public async Task Millivolts_are_refused_until_the_setting_declares_them(string setting, string? code)
    {
        await using var site = await Site.StartAsync($"{{'preset': 'battery-emulator'{setting}}}", throughMosquitto: true);
        await site.SendAsync("BE/info", "{'battery_current':1}");
        await site.SendAsync("BE/spec_data", "{'cell_voltages':[3851,3866]}");
        await site.PassAsync(1);

        Assert.Equal(code, site.Sink.Rejections.SingleOrDefault()?.Code);
        Assert.All(site.Sink.Rejections, rejection => Assert.Matches("millivolts.*voltageScale", rejection.Reason));
        Assert.Equal(code is null ? [3.851f, 3.866f] : [], site.Sink.Frames("battery-emulator/BE").SelectMany(frame => frame.Voltages));
    }
}
