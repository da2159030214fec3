using System.Net;
using FleetTwin.Server.Tests.Helpers;

namespace FleetTwin.Server.Tests.Access;

public sealed class LoopbackTests
{
    [Fact]
    public async Task A_page_on_another_origin_cannot_drive_the_server()
    {
        using var server = await ServerProcess.StartAsync([]);
        var telemetry = $"{Payloads.PathOf("vans", "one")}/telemetry";
        async Task<HttpStatusCode> PostAsync(string path, string header, string value)
        {
            using var request = new HttpRequestMessage(HttpMethod.Post, path) { Content = new StringContent("""{"current": 0, "voltages": [3.7]}"""), Headers = { { header, value } } };
            return (await server.Http.SendAsync(request)).StatusCode;
        }

        foreach (var (header, value) in new[] { ("Origin", "http://elsewhere.invalid"), ("Origin", "http://127.0.0.1:1"), ("Origin", "null"), ("Host", "rebound.invalid") })
        {
            Assert.Equal(HttpStatusCode.Forbidden, await PostAsync(telemetry, header, value));
            Assert.Equal(HttpStatusCode.Forbidden, await PostAsync("/_blazor/negotiate", header, value));
        }

        Assert.Empty(await server.ListAsync("/api/v1/packs"));
        Assert.Equal(HttpStatusCode.OK, await PostAsync(telemetry, "Origin", $"http://{server.Http.BaseAddress?.Authority}"));
    }

    [Fact]
    public async Task The_limits_on_packs_and_on_the_request_rate_hold()
    {
        using var server = await ServerProcess.StartAsync([], """{ "twins": { "shards": 1, "maxPacks": 2 }, "access": { "requestsPerSecond": 5 } }""");
        using var publisher = new StockPublisher(server.MqttPort);
        Task<bool> RegisterAsync(string pack) => publisher.TryPublishAsync(StockPublisher.TopicOf("vans", pack), """{"current": 0, "voltages": [3.7]}""");

        Assert.Equal((true, true, false, true), (await RegisterAsync("a"), await RegisterAsync("b"), await RegisterAsync("c"), await RegisterAsync("a")));
        await Eventually.HoldsAsync("a request to be refused", async () =>
            (await Task.WhenAll(Enumerable.Range(0, 20).Select(_ => server.Http.GetAsync("/livez")))).Any(response => response.StatusCode == HttpStatusCode.TooManyRequests));
    }
}
