using System.Net;
using System.Net.Sockets;
using FleetTwin.Server.Tests.Helpers;

namespace FleetTwin.Server.Tests.Telemetry;

public sealed class BadInputTests(SharedServer shared) : IClassFixture<SharedServer>
{
    private const string Good = """{"time": 1704067200, "current": -1, "voltages": [3.7, 3.7]}""";

    private readonly ServerProcess _server = shared.Server;

    [Theory]
    [InlineData("broken", """{"current": -1, "voltages": [3.7""", "invalid-json")]
    [InlineData("nan", """{"current": NaN, "voltages": [3.7, 3.7]}""", "not-finite")]
    [InlineData("huge", """{"current": -1, "voltages": [3.7, 1e999]}""", "not-finite")]
    [InlineData("count", """{"current": -1, "voltages": [3.7, 3.7, 3.7]}""", "cell-count")]
    [InlineData("future", """{"time": "2200-01-01T00:00:00Z", "current": -1, "voltages": [3.7, 3.7]}""", "future-time")]
    [InlineData("partly", """[{"time": 1704067201, "current": -1, "voltages": [3.7, 3.7]}, {"voltages": [3.7, 3.7]}]""", "missing-field")]
    public async Task A_bad_message_is_listed_with_its_reason_and_changes_no_twin(string pack, string payload, string code)
    {
        var path = Payloads.PathOf("bad", pack);
        using var publisher = new StockPublisher(_server.MqttPort);
        await publisher.PublishAsync(StockPublisher.TopicOf("bad", pack), Good);
        var before = (await _server.GetAsync(path)).GetRawText();

        await publisher.PublishAsync(StockPublisher.TopicOf("bad", pack), payload);
        var problem = await _server.SendAsync(HttpMethod.Post, $"{path}/telemetry", payload, HttpStatusCode.BadRequest);

        Assert.Equal(code, problem.Text("code"));
        Assert.Equal([("http", code), ("mqtt", code)], (await _server.ListAsync($"/api/v1/rejections?fleet=bad&pack={pack}")).Select(item => (item.Text("source"), item.Text("code"))));
        Assert.Equal(before, (await _server.GetAsync(path)).GetRawText());
        Assert.True((await publisher.PublishAsync(StockPublisher.TopicOf("bad", $"{pack}-neighbour"), Good)).IsSuccess);
    }

    [Fact]
    public async Task A_bad_name_registers_no_pack()
    {
        using var publisher = new StockPublisher(_server.MqttPort);
        await publisher.PublishAsync(StockPublisher.TopicOf("names", "a b"), Good);

        Assert.Contains(await _server.ListAsync("/api/v1/rejections"), item => item.Text("code") == "bad-name" && item.Text("topic") == StockPublisher.TopicOf("names", "a b"));
        Assert.Empty(await _server.ListAsync("/api/v1/packs?fleet=names"));
    }

    [Fact]
    public async Task A_100_MB_packet_is_refused_from_its_header_alone()
    {
        using var client = new TcpClient();
        await client.ConnectAsync(IPAddress.Loopback, _server.MqttPort);
        var topic = "fleettwin/v1/large/one/telemetry"u8.ToArray();

        // CONNECT, then the start of a QoS 1 PUBLISH that declares 50 × 2²¹ bytes. The rest is never sent.
        byte[] start = [0x10, 12, 0, 4, .. "MQTT"u8, 4, 2, 0, 0, 0, 0, 0x32, 0x80, 0x80, 0x80, 50, 0, (byte)topic.Length, .. topic, 0, 1, .. new byte[1_000]];
        await client.GetStream().WriteAsync(start);

        await Eventually.HoldsAsync("the refusal", async () => (await _server.ListAsync("/api/v1/rejections?fleet=large")).Any(item => item.Text("code") == "too-large"));
        await _server.SendAsync(HttpMethod.Get, Payloads.PathOf("large", "one"), null, HttpStatusCode.NotFound);
    }

    [Theory]
    [InlineData("/api/v1/fleets/queries/packs/none", 404)]
    [InlineData("/api/v1/fleets/queries/packs/one/cells/0", 404)]
    [InlineData("/api/v1/fleets/queries/packs/one/cells/3/history", 404)]
    [InlineData("/api/v1/fleets/queries/packs/one/cells/3/power-limits", 404)]
    [InlineData("/api/v1/alerts/queries~one~9", 404)]
    [InlineData("/api/v1/nothing", 404)]
    [InlineData("/api/v1/fleets/queries/packs/one/cells/x", 400)]
    [InlineData("/api/v1/fleets/queries/packs/one/power-limits?horizon=0", 400)]
    [InlineData("/api/v1/fleets/queries/packs/one/power-limits?horizon=NaN", 400)]
    [InlineData("/api/v1/fleets/queries/packs/one/cells/1/history?from=yesterday", 400)]
    [InlineData("/api/v1/fleets/queries/packs/one/cells/1/history?from=2024-02-01&to=2024-01-01", 400)]
    [InlineData("/api/v1/cells?sort=colour", 400)]
    [InlineData("/api/v1/cells?status=1", 400)]
    [InlineData("/api/v1/packs?limit=0", 400)]
    [InlineData("/api/v1/packs?cursor=nonsense", 400)]
    public async Task A_bad_query_gets_problem_details(string path, int status)
    {
        await _server.PostAsync($"{Payloads.PathOf("queries", "one")}/telemetry", Good);

        var problem = await _server.SendAsync(HttpMethod.Get, path, null, (HttpStatusCode)status);

        Assert.Equal(status, problem.Number("status"));
        Assert.NotEmpty(problem.Text("detail") ?? "");
    }

    [Theory]
    [InlineData("PUT", "", """{"model": "none"}""", "no model")]
    [InlineData("PUT", "", """{"paralel": 2}""", "\"paralel\" is not a known key")]
    [InlineData("PUT", "", """{"parallel": 0}""", "parallel")]
    [InlineData("PUT", "", """{"limits": {"minVoltage": 5}}""", "voltage limits")]
    [InlineData("POST", "/what-if", "{}", "needs \"steps\"")]
    [InlineData("POST", "/what-if", """{"steps": [null]}""", "step")]
    [InlineData("POST", "/what-if", """{"steps": [{"durationS": "long"}]}""", "steps[0].durationS")]
    [InlineData("POST", "/cells/1/what-if", """{"steps": [""", "not valid JSON")]
    public async Task A_bad_body_is_refused_by_its_cause(string method, string route, string body, string cause)
    {
        await _server.PostAsync($"{Payloads.PathOf("bodies", "one")}/telemetry", Good);

        var problem = await _server.SendAsync(new HttpMethod(method), Payloads.PathOf("bodies", "one") + route, body, HttpStatusCode.BadRequest);

        Assert.Contains(cause, problem.Text("detail"), StringComparison.OrdinalIgnoreCase);
    }
}
