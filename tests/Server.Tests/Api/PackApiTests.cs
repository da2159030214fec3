using System.Net;
using System.Text.Json;
using FleetTwin.Battery.Twins;
using FleetTwin.Server.Tests.Helpers;

namespace FleetTwin.Server.Tests.Api;

public sealed class PackApiTests(SharedServer shared) : IClassFixture<SharedServer>
{
    private readonly ServerProcess _server = shared.Server;

    [Fact]
    public async Task Batching_changes_no_result()
    {
        var frames = Payloads.Pack(cells: 5).Take(400);
        foreach (var size in new[] { 3, 400 })
        {
            Payloads.AssertApplied(frames, await _server.GetAsync(await SendAsync("batches", $"by{size}", frames, size)));
        }
    }

    [Fact]
    public async Task History_pages_through_every_sample_once_and_keeps_a_late_frame()
    {
        var frames = Payloads.Pack(cells: 3).Take(1_500);
        var path = await SendAsync("history", "one", [.. frames.Where((_, i) => i != 700), frames[5], frames[700]], 250);
        var points = await ReadAllAsync($"{path}/cells/2/history?limit=400");

        Assert.Equal(frames.Select(frame => frame.Voltages[1]), points.Select(point => (float)point.Number("voltage")));
        Assert.Equal([700], points.Index().Where(point => point.Item.GetProperty("soc").ValueKind == JsonValueKind.Null).Select(point => point.Index));
        Assert.Equal((await _server.GetAsync($"{path}/cells/2")).Number("soc"), points[^1].Number("soc"), 1e-6);
        Assert.Equal(7, (await _server.ListAsync($"{path}/cells/2/history?from=2024-01-01T01:00:00Z&to=2024-01-01T02:01:00%2B01:00")).Length);
        Assert.Equal(5, (await _server.ListAsync($"{path}/cells/2/history?resolution=hourly")).Length);
        Assert.InRange((await _server.ListAsync($"{path}/history?resolution=overview&limit=100")).Length, 25, 100);
        Assert.Equal(1 + frames.Length, (await _server.Http.GetStringAsync($"{path}/cells/2/history?format=csv")).Split('\n', StringSplitOptions.RemoveEmptyEntries).Length);
    }

    [Fact]
    public async Task Lists_are_sorted_and_paged_across_shards()
    {
        for (var pack = 1; pack <= 12; pack++)
        {
            await SendAsync("lists", $"p{pack}", Payloads.Pack(cells: 4, seed: pack).Take(30), 30);
        }

        var cells = await ReadAllAsync("/api/v1/cells?fleet=lists&sort=soc&limit=7");
        var summary = await _server.GetAsync("/api/v1/summary?fleet=lists");

        Assert.Equal(48, cells.DistinctBy(cell => (cell.Text("pack"), cell.Number("cell"))).Count());
        Assert.Equal(cells.Select(cell => cell.Number("soc")).Order(), cells.Select(cell => cell.Number("soc")));
        Assert.Equal(cells[^1].Number("soc"), (await _server.ListAsync("/api/v1/cells?fleet=lists&sort=soc&order=desc&limit=1"))[0].Number("soc"));
        Assert.Equal(["p1", "p10", "p11", "p12"], (await ReadAllAsync("/api/v1/packs?fleet=lists&search=P1&limit=3")).Select(pack => pack.Text("pack")));
        Assert.Equal((12, 48, 48 * 30), (summary.Number("packs"), summary.Number("cells"), summary.Number("samples")));
    }

    [Theory]
    [InlineData("soh", 1)]
    [InlineData("drift", -1)]
    [InlineData("temperature", -1)]
    public async Task The_worst_cells_are_the_worst_of_the_packs_own_reports(string field, int sign)
    {
        // Several packs to a shard, so that a short page passes over some.
        const int Packs = 40;
        var reported = new List<double>();
        for (var pack = 1; pack <= Packs; pack++)
        {
            var path = await SendAsync($"worst-{field}", $"p{pack}", Payloads.Pack(cells: 6, seed: pack).Take(400), 400);
            reported.AddRange((await _server.GetAsync(path)).GetProperty("cells").EnumerateArray().Select(cell => cell.Number(field)));
        }

        var listed = await ReadAllAsync($"/api/v1/cells?fleet=worst-{field}&sort={field}&limit=3");

        Assert.True(reported.Distinct().Count() > 10);
        Assert.Equal(reported.OrderBy(value => sign * value), listed.Select(cell => cell.Number(field)), (a, b) => Math.Abs(a - b) < 1e-5);
        Assert.Equal(reported.Count, (await _server.GetAsync($"/api/v1/cells?fleet=worst-{field}&sort={field}&limit=1")).Number("total"));
    }

    [Fact]
    public async Task Settings_change_only_what_is_named()
    {
        var path = Payloads.PathOf("settings", "one");
        await _server.PutAsync(path, """{"model": "samsung-30t", "parallel": 20, "limits": {"minVoltage": 3}}""");
        await SendAsync("settings", "one", Payloads.Pack(cells: 2).Take(3), 3);

        var pack = await _server.PutAsync(path, """{"limits": {"maxVoltage": 4.1}}""");

        Assert.Equal(("samsung-30t", 3), (pack.Text("model"), pack.Number("frames")));
        Assert.Equal((3, 4.1), (pack.GetProperty("limits").Number("minVoltage"), pack.GetProperty("limits").Number("maxVoltage")));
        Assert.InRange(pack.GetProperty("cells")[0].Number("capacityAh"), 55, 65);
        Assert.Equal(Payloads.Model, (await _server.PutAsync(path, """{"model": null}""")).Text("model"));
    }

    [Fact]
    public async Task A_what_if_agrees_with_the_limit_and_changes_no_twin()
    {
        var path = await SendAsync("limits", "one", Payloads.Pack(cells: 4).Take(600), 600);
        var before = (await _server.GetAsync(path)).GetRawText();
        var limit = (await _server.GetAsync($"{path}/power-limits?horizon=600")).GetProperty("discharge");
        async Task<bool> FeasibleAsync(double currentA) =>
            (await _server.PostAsync($"{path}/what-if", JsonSerializer.Serialize(new { steps = new[] { new { durationS = 600, currentA } } }))).GetProperty("feasible").GetBoolean();

        Assert.InRange(limit.Number("limitingCell"), 1, 4);
        Assert.True(await FeasibleAsync(-0.99 * limit.Number("currentA")));
        Assert.False(await FeasibleAsync(-1.02 * limit.Number("currentWithoutMarginA")));
        Assert.Equal(before, (await _server.GetAsync(path)).GetRawText());
    }

    [Fact]
    public async Task A_deleted_pack_can_start_again_with_other_cells_and_no_history()
    {
        var path = await SendAsync("deletion", "one", Payloads.Pack(cells: 2).Take(500), 100);
        await _server.SendAsync(HttpMethod.Delete, path, null, HttpStatusCode.NoContent);
        await _server.SendAsync(HttpMethod.Get, path, null, HttpStatusCode.NotFound);
        Assert.Empty(await _server.ListAsync("/api/v1/cells?fleet=deletion"));

        var frames = Payloads.Pack(cells: 3).Take(20);
        await SendAsync("deletion", "one", frames, 20);

        Payloads.AssertApplied(frames, await _server.GetAsync(path));
        Assert.Equal(20, (await _server.ListAsync($"{path}/cells/3/history")).Length);
        Assert.True((await _server.ListAsync($"{path}/cells/3/history?resolution=hourly")).Length <= 1);
    }

    [Fact]
    public async Task An_export_holds_no_formula()
    {
        var path = await SendAsync("export", "-A1", Payloads.Pack(cells: 2).Take(2), 2);
        await _server.PutAsync(path, """{"labels": ["=1+1", "a \"b\", c"]}""");

        var lines = (await _server.Http.GetStringAsync("/api/v1/cells?fleet=export&format=csv")).Split('\n');

        Assert.StartsWith("\"export\",\"'-A1\",1,\"'=1+1\",", lines[1]);
        Assert.StartsWith("\"export\",\"'-A1\",2,\"a \"\"b\"\", c\",", lines[2]);
    }

    [Fact]
    public async Task Metrics_count_what_was_applied()
    {
        await _server.GetAsync(await SendAsync("metrics", "one", Payloads.Pack(cells: 2).Take(2), 2));

        var metrics = await _server.Http.GetStringAsync("/metrics");

        Assert.Matches(@"(?m)^fleettwin_samples_total\S* [1-9]", metrics);
        Assert.Matches(@"(?m)^fleettwin_journal_latency_seconds_count\S* [1-9]", metrics);
    }

    private async Task<string> SendAsync(string fleet, string pack, Frame[] frames, int perMessage)
    {
        foreach (var message in frames.Chunk(perMessage))
        {
            await _server.PostAsync($"{Payloads.PathOf(fleet, pack)}/telemetry", Payloads.Json(message));
        }

        return Payloads.PathOf(fleet, pack);
    }

    private async Task<List<JsonElement>> ReadAllAsync(string path)
    {
        var items = new List<JsonElement>();
        for (string? cursor = ""; cursor is not null;)
        {
            var page = await _server.GetAsync($"{path}&cursor={cursor}");
            items.AddRange(page.GetProperty("items").EnumerateArray());
            cursor = page.Text("next");
        }

        return items;
    }
}
