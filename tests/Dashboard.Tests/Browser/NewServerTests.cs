using System.Net;
using FleetTwin.Dashboard.Tests.Demo;
using static Microsoft.Playwright.Assertions;

namespace FleetTwin.Dashboard.Tests.Browser;

/// <summary>The dashboard of a server that starts empty.</summary>
[Collection<SharedDemo>]
public sealed class NewServerTests(Chromium chromium)
{
    private const string Pack = "fleets/my-fleet/packs/my-pack";

    [Fact]
    public async Task The_first_message_can_be_copied_and_live_updates_leave_a_form_alone()
    {
        using var server = await ServerProcess.StartAsync([]);
        await using var tab = await chromium.OpenAsync(server.Http.BaseAddress);
        var page = tab.Page;
        await tab.GoAsync("/", "All fleets");
        await Expect(tab.Verdict).ToHaveTextAsync("No telemetry yet");
        await tab.AssertSoundAsync();

        using (var publisher = new ChildProcess("sh", ["-c", await page.Locator("pre").First.InnerTextAsync()]))
        {
            Assert.Equal(0, (await publisher.WaitAsync()).ExitCode);
        }

        await tab.Link("my-pack").ClickAsync();
        await Expect(page.GetByText("The cell model is a guess.")).ToBeVisibleAsync();
        await Expect(tab.Panel("Power limits")).ToContainTextAsync("not reliable");
        await tab.Button("Edit settings").ClickAsync();
        var capacity = page.GetByLabel("Capacity when new (Ah)");
        await capacity.PressSequentiallyAsync("4.2");
        await server.PostAsync($"/api/v1/{Pack}/telemetry", """{"current": -2.5, "voltages": [3.911, 3.908, 3.914]}""");
        await Expect(page.GetByText("2 frames")).ToBeVisibleAsync();
        await Expect(capacity).ToBeFocusedAsync();
        await Expect(capacity).ToHaveValueAsync("4.2");

        await server.SendAsync(HttpMethod.Post, $"/api/v1/{Pack}/telemetry", "<b id=made>no JSON</b>", HttpStatusCode.BadRequest);
        await tab.Link("Sources").ClickAsync();
        await Expect(tab.Verdict).ToHaveTextAsync("Messages are being refused");
        await Expect(tab.Panel("Refused")).ToContainTextAsync("<b id=made>no JSON</b>");

        await tab.FollowAsync($"/{Pack}/cells/2", "Cell 2");
        await tab.Button("Mark as replaced…").ClickAsync();
        await tab.Button("Yes, cell 2 was replaced").ClickAsync();
        await Expect(page.GetByText("is marked as replaced")).ToBeVisibleAsync();
        Assert.Equal(0, (await server.GetAsync($"/api/v1/{Pack}/cells/2")).GetProperty("samples").GetInt32());
        tab.AssertNoErrors();
    }

    [Fact]
    public async Task A_pack_on_a_guessed_model_learns_its_own_once_it_has_the_history()
    {
        using var server = await ServerProcess.StartAsync([]);
        await server.PostAsync($"/api/v1/{Pack}/telemetry", """{"current": 0, "voltages": [3.7]}""");
        var simulation = await FleetTwinProgram.RunAsync("simulate", "--broker", server.Mqtt, "--packs", "1", "--cells", "4", "--duration", "2d", "--step", "30", "--speed", "max");
        var simulated = (await server.ListAsync("/api/v1/packs")).Single(pack => pack.GetProperty("cellCount").GetInt32() == 4);
        var (fleet, name) = (simulated.GetProperty("fleet").GetString(), simulated.GetProperty("pack").GetString() ?? "");
        await using var tab = await chromium.OpenAsync(server.Http.BaseAddress);

        await tab.GoAsync($"/{Pack}", "my-pack");
        await tab.Button("Learn from history").ClickAsync();
        await Expect(tab.Panel("Learn a model")).ToContainTextAsync("readings");

        await tab.GoAsync($"/fleets/{fleet}/packs/{name}", name);
        await tab.Button("Learn from history").ClickAsync();
        await Expect(tab.Panel("Learn a model")).ToContainTextAsync("Learned from field data");
        await Expect(tab.Page.GetByText("The cell model is a guess.")).ToBeHiddenAsync();

        Assert.Equal(0, simulation.ExitCode);
        Assert.Equal($"{fleet}.{name}", (await server.GetAsync($"/api/v1/fleets/{fleet}/packs/{name}")).GetProperty("model").GetString());
        await tab.AssertSoundAsync();
    }

    [Fact]
    public async Task Lists_page_and_filter_bad_addresses_are_explained_and_a_restart_is_survived()
    {
        using var server = await ServerProcess.StartAsync([]);
        for (var pack = 1; pack <= 30; pack++)
        {
            await server.PostAsync($"/api/v1/fleets/depot/packs/bus.{pack:00}/telemetry", """{"current": 0, "voltages": [3.7]}""");
        }

        await using var tab = await chromium.OpenAsync(server.Http.BaseAddress);
        var page = tab.Page;
        await tab.GoAsync("/packs?sort=name&status=nonsense", "Packs");
        await tab.Button("Next").ClickAsync();
        await Expect(page.GetByText("Showing 5 of 30 packs")).ToBeVisibleAsync();
        await tab.Button("Previous").ClickAsync();
        await Expect(tab.Link("bus.01")).ToBeVisibleAsync();
        await page.GetByLabel("Pack name contains").FillAsync("BUS.2");
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.GetByText("Showing 10 of 10 packs")).ToBeVisibleAsync();

        string[] wrong = ["/fleets/depot/packs/tram", "/fleets/depot/packs/bus.01/cells/2", "/fleets/depot/packs/bus.01?from=soon", "/alerts/7", "/cells?cursor=x"];
        foreach (var path in wrong)
        {
            await page.GotoAsync(path);
            await Expect(page.Locator("main .notice[role=alert]").Filter(new() { HasNotTextRegex = new("reliable|Its log") })).ToHaveCountAsync(1);
        }

        await tab.FollowAsync("/fleets/depot/packs/bus.01", "bus.01");
        tab.AssertNoErrors();
        server.Process.Kill();
        var outage = page.GetByText("No connection to the server.");
        await Expect(outage).ToBeVisibleAsync();
        await server.StartAsync();
        await Expect(outage).ToBeHiddenAsync();
        await server.PostAsync("/api/v1/fleets/depot/packs/bus.01/telemetry", """{"current": 0, "voltages": [3.7]}""");
        await Expect(page.GetByText("2 frames")).ToBeVisibleAsync();
    }
}
