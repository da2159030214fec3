using System.Collections.Concurrent;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using FleetTwin.Server.Tests.Helpers;
using MQTTnet;

namespace FleetTwin.Server.Tests.Alerts;

public sealed class AlertWorkflowTests
{
    private static readonly string Pack = Payloads.PathOf("vans", "one");

    [Fact]
    public async Task An_alert_goes_out_is_worked_on_and_survives_a_kill()
    {
        using var hook = new Receiver();
        using var server = await ServerProcess.StartAsync(["--model", Payloads.Model], $$"""{ "webhooks": [{ "url": "{{hook.Url}}?token=hush", "secret": "shared" }] }""");
        var published = new ConcurrentQueue<string>();
        using var subscriber = new StockPublisher(server.MqttPort);
        subscriber.Client.ApplicationMessageReceivedAsync += message => Task.Run(() => published.Enqueue(message.ApplicationMessage.ConvertPayloadToString()));
        await subscriber.ConnectAsync();
        await subscriber.Client.SubscribeAsync("fleettwin/v1/vans/one/alerts");

        var frames = Payloads.Pack(cells: 4).Take(60);
        await server.PostAsync($"{Pack}/telemetry", Payloads.Json(frames.Select((frame, i) => i < 50 ? frame : frame with { Voltages = [frame.Voltages[0], 4.45f, .. frame.Voltages[2..]] })));
        var alert = Assert.Single(await server.ListAsync("/api/v1/alerts?state=open&severity=critical"));
        var path = $"/api/v1/alerts/{alert.Text("id")}";
        Assert.Equal(("limit", 2), (alert.Text("kind"), alert.Number("cell")));
        await Eventually.HoldsAsync("the alert on MQTT", () => !published.IsEmpty);
        Assert.Equal(alert.Text("id"), JsonElement.Parse(published.First()).Text("id"));

        // The receiver is down until after the kill, so what it gets then was kept for it.
        await server.PostAsync($"{path}/acknowledge");
        await server.PostAsync($"{path}/notes", """{"note": "<b>Charger</b> checked"}""");
        await Eventually.HoldsAsync("a retry", () => hook.Failures >= 2);
        Assert.DoesNotContain("hush", server.Process.Error);
        server.Process.Kill();
        hook.IsUp = true;
        await server.StartAsync();

        alert = await server.GetAsync(path);
        Assert.Equal(("acknowledged", "<b>Charger</b> checked"), (alert.Text("state"), alert.GetProperty("notes")[0].Text("text")));
        await Eventually.HoldsAsync("the webhook", () => hook.Received.Any(call => JsonElement.Parse(call.Body).Text("state") == "acknowledged"));
        Assert.All(hook.Received, call => Assert.Equal("sha256=" + Convert.ToHexStringLower(HMACSHA256.HashData("shared"u8, Encoding.UTF8.GetBytes(call.Body))), call.Signature));

        Assert.Equal(0, (await server.PostAsync($"{Pack}/cells/2/replace")).Number("samples"));
        Assert.Equal("resolved", (await server.GetAsync(path)).Text("state"));
        Assert.Equal(0, (await server.GetAsync("/api/v1/summary")).Number("openAlerts"));
    }

    [Fact]
    public async Task A_silent_pack_goes_stale_and_recovers_with_its_next_frame()
    {
        using var server = await ServerProcess.StartAsync(["--model", Payloads.Model], """{ "twins": { "staleAfterS": 1 } }""");
        var frames = Payloads.Pack(cells: 2).Take(2);
        await server.PostAsync($"{Pack}/telemetry", Payloads.Json(frames[0]));

        await Eventually.HoldsAsync("the alert", async () => (await server.ListAsync("/api/v1/alerts?kind=stale&state=open")).Length == 1);
        Assert.Equal("stale", (await server.GetAsync($"{Pack}/cells/1")).Text("status"));
        Assert.Equal(2, (await server.ListAsync("/api/v1/cells?status=stale")).Length);
        Assert.Contains("stale", (await server.GetAsync($"{Pack}/power-limits")).GetProperty("warnings").GetRawText());

        // With a step of ten minutes, the pack has half an hour before it is stale again.
        await server.PostAsync($"{Pack}/telemetry", Payloads.Json(frames[1] with { TimeS = frames[0].TimeS + 600 }));
        Assert.NotEqual("stale", (await server.GetAsync($"{Pack}/cells/1")).Text("status"));
        Assert.Equal("resolved", Assert.Single(await server.ListAsync("/api/v1/alerts")).Text("state"));
    }

    /// <summary>A webhook's other end, which answers 503 until it is up.</summary>
    private sealed class Receiver : IDisposable
    {
        private readonly HttpListener _listener = new();

        public Receiver()
        {
            _listener.Prefixes.Add(Url);
            _listener.Start();
            _ = Task.Run(ListenAsync);
        }

        public string Url { get; } = $"http://127.0.0.1:{Loopback.FreePort()}/";

        public bool IsUp { get; set; }

        public int Failures { get; private set; }

        public ConcurrentQueue<(string Body, string? Signature)> Received { get; } = new();

        public void Dispose() => _listener.Close();

        private async Task ListenAsync()
        {
            while (_listener.IsListening)
            {
                var call = await _listener.GetContextAsync();
                if (IsUp)
                {
                    using var body = new StreamReader(call.Request.InputStream);
                    Received.Enqueue((await body.ReadToEndAsync(), call.Request.Headers["X-FleetTwin-Signature"]));
                }
                else
                {
                    call.Response.StatusCode = 503;
                    Failures++;
                }

                call.Response.Close();
            }
        }
    }
}
