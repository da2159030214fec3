using System.Text.Json;
using FleetTwin.Dashboard.Tests.Demo;
using static Microsoft.Playwright.Assertions;

namespace FleetTwin.Dashboard.Tests.Browser;

/// <summary>The dashboard of a server that asks for keys.</summary>
[Collection<SharedDemo>]
public sealed class AccessTests(Chromium chromium)
{
    [Fact]
    public async Task A_reader_of_one_fleet_sees_no_other_and_is_offered_no_action()
    {
        using var folder = new TempFolder();
        var keysFile = folder.PathOf("keys.json");
        var writer = await AddKeyAsync(keysFile, "feeder", "--role", "write");
        var reader = await AddKeyAsync(keysFile, "night-shift", "--role", "read", "--fleet", "ours");
        using var server = await ServerProcess.StartAsync([], JsonSerializer.Serialize(new { access = new { keysFile } }));
        server.Http.DefaultRequestHeaders.Authorization = new("Bearer", writer);
        var (ours, theirs) = (await RaiseAlertAsync(server, "ours", "bus"), await RaiseAlertAsync(server, "theirs", "secret"));

        await using var tab = await chromium.OpenAsync(server.Http.BaseAddress);
        var page = tab.Page;
        await tab.GoAsync("/alerts", "Sign in to FleetTwin");
        await tab.AssertSoundAsync();
        await page.GetByLabel("API key").FillAsync(reader);
        await tab.Button("Sign in").ClickAsync();
        await Expect(page.GetByText("night-shift (read only)")).ToBeVisibleAsync();

        foreach (var (path, heading) in new[] { ("/packs", "Packs"), ("/", "All fleets"), ("/alerts", "Alerts"), ("/cells", "Cells"), ("/sources", "Sources") })
        {
            await tab.FollowAsync(path, heading);
            await Expect(page.Locator("table").First).ToContainTextAsync("ours");
            Assert.DoesNotMatch("theirs|secret", await page.ContentAsync());
        }

        const string Foreign = "/fleets/theirs/packs/secret";
        foreach (var path in new[] { "/?fleet=theirs", "/cells?fleet=theirs", $"/alerts/{theirs}", Foreign, $"{Foreign}/cells/1", $"{Foreign}/what-if" })
        {
            await page.GotoAsync(path);
            await Expect(page.Locator(".notice")).ToContainTextAsync("does not cover the fleet");
            await Expect(page.Locator(".verdict, table")).ToHaveCountAsync(0);
        }

        foreach (var (path, heading) in new[] { ($"/alerts/{ours}", "Alert"), ("/fleets/ours/packs/bus", "bus"), ("/fleets/ours/packs/bus/cells/1", "Cell 1"), ("/models", "Models") })
        {
            await tab.FollowAsync(path, heading);
            await Expect(page.Locator("main button").Filter(new() { HasNotText = "Show" })).ToHaveCountAsync(0);
        }

        await tab.Button("Sign out").ClickAsync();
        await tab.SettleAsync("Sign in to FleetTwin");
        await tab.GoAsync("/packs", "Sign in to FleetTwin");
    }

    private static async Task<string> AddKeyAsync(string file, params string[] arguments) =>
        (await FleetTwinProgram.RunAsync(["keys", "add", .. arguments, "--file", file])).Output.Trim();

    private static async Task<string?> RaiseAlertAsync(ServerProcess server, string fleet, string pack)
    {
        var nowS = DateTimeOffset.UtcNow.ToUnixTimeSeconds();
        var frames = Enumerable.Range(0, 60).Select(second => new { time = nowS - 60 + second, current = 1, voltages = new[] { 4.1 + (second * 0.008), 4.1 } });
        await server.PutAsync($"/api/v1/fleets/{fleet}/packs/{pack}", """{"model": "samsung-30t"}""");
        await server.PostAsync($"/api/v1/fleets/{fleet}/packs/{pack}/telemetry", JsonSerializer.Serialize(frames));
        await Eventually.HoldsAsync("an alert", async () => (await server.ListAsync($"/api/v1/alerts?fleet={fleet}")).Length > 0);
        return (await server.ListAsync($"/api/v1/alerts?fleet={fleet}"))[0].GetProperty("id").GetString();
    }
}
