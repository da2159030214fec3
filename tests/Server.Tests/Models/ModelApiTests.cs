using System.Net;
using FleetTwin.Battery.Models;
using FleetTwin.Server.Tests.Helpers;

namespace FleetTwin.Server.Tests.Models;

public sealed class ModelApiTests
{
    [Fact]
    public async Task A_pack_with_no_model_starts_on_a_guess_and_gets_its_own_from_its_history()
    {
        using var server = await ServerProcess.StartAsync([]);
        var (path, lfp) = (Payloads.PathOf("vans", "one"), Payloads.PathOf("home", "lfp"));
        await server.PostAsync($"{lfp}/telemetry", """{"time": 1704067200, "current": 0, "voltages": [0, 0]}""");
        await server.PostAsync($"{lfp}/telemetry", """{"time": 1704067201, "current": -5, "voltages": [3.29, 3.3]}""");
        var guessed = await server.GetAsync(lfp);
        Assert.Equal(("a123-lfp", true, "learning"), (guessed.Text("model"), guessed.GetProperty("modelAssumed").GetBoolean(), guessed.Text("status")));
        await server.SendAsync(HttpMethod.Post, $"{lfp}/fit", null, HttpStatusCode.BadRequest);

        var simulated = Payloads.Pack(cells: 6, stepS: 30);
        var frames = simulated.Take(8_000);
        await server.PostAsync($"{path}/telemetry", Payloads.Json(frames));
        Assert.Empty(await server.ListAsync("/api/v1/alerts?severity=warning"));

        var fitted = await server.PostAsync($"{path}/fit");

        Assert.Equal("vans.one", (await server.GetAsync(path)).Text("model"));
        Assert.Equal(1, fitted.GetProperty("card").Number("capacityAh") / simulated.Truth(0).CapacityAh, 0.15);
        Assert.Equal(frames.Length, (await server.ListAsync($"{path}/cells/1/history")).Length);
    }

    [Fact]
    public async Task An_uploaded_model_is_assigned_to_a_fleet_while_its_cells_keep_their_history()
    {
        using var server = await ServerProcess.StartAsync(["--model", Payloads.Model]);
        var path = Payloads.PathOf("vans", "one");
        await server.PostAsync($"{path}/telemetry", Payloads.Json(Payloads.Pack(cells: 2).Take(50)));
        var history = (await server.GetAsync($"{path}/cells/1/history")).GetRawText();
        var file = BuiltInModels.Get("samsung-30q").ToBytes();

        using var broken = await server.Http.PutAsync("/api/v1/models/ours", new ByteArrayContent(file[..100]));
        using var uploaded = await server.Http.PutAsync("/api/v1/models/ours", new ByteArrayContent(file));
        await server.PutAsync("/api/v1/fleets/vans", """{"model": "ours"}""");
        await server.StartAsync();

        Assert.Equal((HttpStatusCode.BadRequest, HttpStatusCode.OK), (broken.StatusCode, uploaded.StatusCode));
        Assert.Contains(await server.ListAsync("/api/v1/models"), model => model.Text("name") == "ours");
        Assert.Equal(file, await server.Http.GetByteArrayAsync("/api/v1/models/ours/file"));
        Assert.Equal("ours", (await server.GetAsync(path)).Text("model"));
        Assert.Equal(history, (await server.GetAsync($"{path}/cells/1/history")).GetRawText());
    }
}
