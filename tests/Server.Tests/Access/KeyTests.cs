using System.Net;
using FleetTwin.Server.Tests.Helpers;
using MQTTnet;

namespace FleetTwin.Server.Tests.Access;

public sealed class KeyTests(KeyedServer keyed) : IClassFixture<KeyedServer>
{
    private static readonly string[] Pages =
        ["/", "/alerts", "/alerts/ours~one~1", "/packs", "/cells", "/sources", "/models", "/models/ours", "/fleets/ours/packs/one", "/fleets/ours/packs/one/what-if", "/fleets/ours/packs/one/cells/1"];

    [Fact]
    public async Task Every_route_refuses_no_key_the_wrong_role_and_another_fleet()
    {
        using HttpClient nobody = keyed.HttpAs(null), forger = keyed.HttpAs("ft_guess"), reader = keyed.HttpAs("reader"), stranger = keyed.HttpAs("stranger");
        var routes = (await keyed.Server.GetAsync("/openapi/v1.json")).GetProperty("paths").EnumerateObject()
            .Where(path => path.Name is not ("/healthz" or "/livez"))
            .SelectMany(path => path.Value.EnumerateObject().Select(operation => (Method: new HttpMethod(operation.Name), Template: path.Name)))
            .ToList();
        Assert.InRange(routes.Count, 30, 100);
        foreach (var (method, template) in routes)
        {
            var path = template.Replace("{fleet}", "ours").Replace("{pack}", "one").Replace("{cell}", "1").Replace("{id}", "ours~one~1").Replace("{name}", "ours");
            var asksOnly = template.EndsWith("what-if", StringComparison.Ordinal);
            async Task<(int Status, string Body)> CallAsync(HttpClient client)
            {
                using var request = new HttpRequestMessage(method, path) { Content = asksOnly ? new StringContent("""{"steps": [{"durationS": 1, "currentA": 0}]}""") : null };
                using var response = await client.SendAsync(request);
                return ((int)response.StatusCode, await response.Content.ReadAsStringAsync());
            }

            var mayRead = (method == HttpMethod.Get || asksOnly) && template != "/metrics";
            var other = await CallAsync(stranger);
            Assert.Equal((path, 401, 401, mayRead ? 200 : 403), (path, (await CallAsync(nobody)).Status, (await CallAsync(forger)).Status, (await CallAsync(reader)).Status));
            Assert.True(path != template || !mayRead ? other.Status is 403 or 404 : other.Status == 200 && !other.Body.Contains("\"ours", StringComparison.Ordinal), $"{method} {path}: {other}");
        }

        Assert.Equal(HttpStatusCode.Forbidden, (await stranger.GetAsync("/api/v1/cells?fleet=ours")).StatusCode);
        Assert.Equal(HttpStatusCode.BadRequest, (await stranger.PutAsync(Payloads.PathOf("theirs", "one"), new StringContent("""{"model": "ours"}"""))).StatusCode);
        Assert.Equal(HttpStatusCode.OK, (await nobody.GetAsync("/healthz")).StatusCode);
    }

    [Fact]
    public async Task Every_page_and_the_circuit_need_a_sign_in()
    {
        using var browser = keyed.HttpAs(null);
        Task<HttpResponseMessage> SignInAsync(string key, string next) => browser.PostAsync($"/sign-in?next={next}", new FormUrlEncodedContent([new("key", key)]));
        foreach (var page in Pages)
        {
            Assert.StartsWith("/sign-in?next=", (await browser.GetAsync(page)).Headers.Location?.OriginalString);
        }

        Assert.Equal(HttpStatusCode.Unauthorized, (await browser.PostAsync("/_blazor/negotiate?negotiateVersion=1", null)).StatusCode);
        Assert.Equal(HttpStatusCode.Unauthorized, (await SignInAsync("ft_guess", "/")).StatusCode);
        Assert.Equal("/", (await SignInAsync(keyed.Keys["reader"], "//elsewhere.invalid")).Headers.Location?.OriginalString);
        Assert.Equal(HttpStatusCode.OK, (await browser.GetAsync("/packs")).StatusCode);
        Assert.Equal(HttpStatusCode.Forbidden, (await browser.GetAsync(Payloads.PathOf("theirs", "one"))).StatusCode);

        await browser.PostAsync("/sign-out", null);
        Assert.Equal(HttpStatusCode.Redirect, (await browser.GetAsync("/packs")).StatusCode);
    }

    [Fact]
    public async Task Topics_are_held_to_the_role_and_the_fleet()
    {
        const string Frame = """{"current": 0, "voltages": [3.7]}""";
        using StockPublisher nobody = keyed.MqttAs(null), forger = keyed.MqttAs("ft_guess"), reader = keyed.MqttAs("reader"), stranger = keyed.MqttAs("stranger");
        static async Task<bool> MaySubscribeAsync(StockPublisher client, string filter) =>
            (await client.Client.SubscribeAsync(filter)).Items.Single().ResultCode <= MqttClientSubscribeResultCode.GrantedQoS2;

        Assert.Equal(MqttClientConnectResultCode.NotAuthorized, (await nobody.ConnectAsync()).ResultCode);
        Assert.Equal(MqttClientConnectResultCode.NotAuthorized, (await forger.ConnectAsync()).ResultCode);
        Assert.False(await reader.TryPublishAsync(StockPublisher.TopicOf("ours", "two"), Frame));
        Assert.False(await stranger.TryPublishAsync(StockPublisher.TopicOf("ours", "two"), Frame));
        Assert.False(await stranger.TryPublishAsync("fleettwin/v1/theirs/one/alerts", "{}"));
        Assert.True(await stranger.TryPublishAsync(StockPublisher.TopicOf("theirs", "two"), Frame));
        Assert.True(await MaySubscribeAsync(reader, "fleettwin/v1/ours/+/alerts"));
        Assert.False(await MaySubscribeAsync(stranger, "fleettwin/v1/ours/+/alerts"));
        Assert.False(await MaySubscribeAsync(stranger, "fleettwin/v1/ours/+/telemetry"));
        await keyed.Server.SendAsync(HttpMethod.Get, Payloads.PathOf("ours", "two"), null, HttpStatusCode.NotFound);
    }

    [Fact]
    public async Task A_key_is_stored_only_as_a_hash_and_is_revoked_without_a_restart()
    {
        await keyed.AddKeyAsync("visitor", "--role", "read");
        using var visitor = keyed.HttpAs("visitor");
        async Task<bool> AnswersAsync(HttpStatusCode status) => (await visitor.GetAsync("/api/v1/summary")).StatusCode == status;
        await Eventually.HoldsAsync("the new key to work", () => AnswersAsync(HttpStatusCode.OK));
        Assert.DoesNotContain(keyed.Keys["visitor"], await File.ReadAllTextAsync(keyed.KeysFile) + keyed.Server.Process.Error);

        await FleetTwinProgram.RunAsync("keys", "remove", "visitor", "--file", keyed.KeysFile);

        await Eventually.HoldsAsync("the key to be refused", () => AnswersAsync(HttpStatusCode.Unauthorized));
    }
}
