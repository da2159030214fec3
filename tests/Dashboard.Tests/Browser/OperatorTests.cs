using System.Globalization;
using System.Text.RegularExpressions;
using FleetTwin.Dashboard.Tests.Demo;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace FleetTwin.Dashboard.Tests.Browser;

/// <summary>What an operator does with the demo's fleets.</summary>
[Collection<SharedDemo>]
public sealed partial class OperatorTests(DemoProcess demo, Chromium chromium)
{
    private const string Markup = "=1+1 <b id=\"made\">bold</b> &amp;";
    private const string LeakingCell = "fleets/simulated-vans/packs/van-2/cells/41";

    [Fact]
    public async Task From_the_fleet_to_an_alert_its_cell_a_what_if_and_the_acknowledgement()
    {
        await using var tab = await chromium.OpenAsync(demo.Url);
        var page = tab.Page;
        await tab.GoAsync("/", "All fleets");
        await Expect(page.Locator(".verdict")).ToContainTextAsync("576 cells in 8 packs, with 3 open alerts");
        await Expect(page.GetByText("Simulated data")).ToBeVisibleAsync();
        await tab.AssertSoundAsync();

        await tab.Link("Leak").ClickAsync();
        await tab.SettleAsync("Alert");
        await Expect(tab.Chart("State of charge against the pack")).ToContainTextAsync("Raised");
        await tab.AssertSoundAsync();

        await tab.Link("Open cell 41").ClickAsync();
        await tab.SettleAsync("Cell 41");
        await Expect(tab.Verdict).ToContainTextAsync("leak");
        await Expect(tab.Chart("Measured and predicted voltage")).ToContainTextAsync("Physics alone");
        await tab.AssertSoundAsync();

        await tab.Link("What if…").ClickAsync();
        await tab.SettleAsync("What if");
        await page.GetByLabel("Size").FillAsync("10");
        await page.GetByLabel("SoC (%)", new() { Exact = true }).FillAsync("60");
        await tab.Button("Check this load").ClickAsync();
        await Expect(tab.Verdict).ToContainTextAsync("Yes");
        await page.GetByLabel("Duration (s)").FillAsync("36000");
        await Expect(page.GetByText("The form has changed")).ToBeVisibleAsync();
        await tab.Button("Check this load").ClickAsync();
        await Expect(tab.Verdict).ToContainTextAsync("No: it crosses");
        await Expect(tab.Chart("Cell voltage")).ToContainTextAsync("Lowest allowed");
        await tab.AssertSoundAsync();

        await tab.Link("open alert").ClickAsync();
        await page.GetByLabel("Note").FillAsync(Markup);
        await tab.Button("Acknowledge").ClickAsync();
        await Expect(page.Locator(".timeline")).ToContainTextAsync("Acknowledged");
        await Expect(page.Locator(".timeline p")).ToHaveTextAsync(Markup);
        await Expect(page.Locator("#made")).ToHaveCountAsync(0);
        Assert.Equal(41, Assert.Single(await demo.ListAsync("alerts?state=acknowledged")).GetProperty("cell").GetInt32());

        await tab.Link("Alerts").ClickAsync();
        await tab.SettleAsync("Alerts");
        AssertHoldsMarkupButNoFormula(await tab.ExportAsync());
        await tab.AssertSoundAsync();
    }

    [Fact]
    public async Task The_pages_fit_a_phone_in_the_dark()
    {
        await using var tab = await chromium.OpenAsync(demo.Url, phone: true, dark: true);
        var alert = (await demo.ListAsync("alerts"))[0].GetProperty("id");
        (string Path, string Heading)[] pages =
        [
            ("/", "All fleets"), ("/packs", "Packs"), ("/cells", "Cells"), ($"/alerts/{alert}", "Alert"), ("/fleets/simulated-storage/packs/rack-2?by=soh", "rack-2"),
            ("/fleets/simulated-storage/packs/rack-2/what-if", "What if"), ("/sources", "Sources"), ("/models", "Models"), ("/models/simulated-ev", "simulated-ev"),
        ];
        await tab.GoAsync("/alerts", "Alerts");
        await Expect(tab.Page.Locator("html")).ToHaveAttributeAsync("data-theme", "dark");
        foreach (var (path, heading) in pages)
        {
            await tab.FollowAsync(path, heading);
            await tab.AssertSoundAsync();
        }
    }

    [Fact]
    public async Task A_label_with_markup_stays_text_and_the_keyboard_reaches_its_cell()
    {
        await using var tab = await chromium.OpenAsync(demo.Url);
        var page = tab.Page;
        await tab.GoAsync("/fleets/simulated-storage/packs/rack-3", "rack-3");
        await tab.Button("Edit settings").ClickAsync();
        await page.GetByLabel("Cell labels").FillAsync($"first\n{Markup}");
        await page.GetByLabel("Lowest voltage (V)").FillAsync("9");
        await tab.Button("Save settings").ClickAsync();
        await Expect(tab.Panel("Settings").GetByRole(AriaRole.Alert)).ToContainTextAsync("voltage limits");
        await tab.AssertSoundAsync();
        await page.GetByLabel("Lowest voltage (V)").FillAsync("");
        await tab.Button("Save settings").ClickAsync();
        await Expect(page.GetByText("The settings are saved.")).ToBeVisibleAsync();

        await tab.Link("Temperature").FocusAsync();
        foreach (var key in new[] { "Tab", "ArrowRight", "Enter" })
        {
            await page.Keyboard.PressAsync(key);
        }

        await Expect(page.GetByText($"Label: {Markup}")).ToBeVisibleAsync();
        await tab.FollowAsync("/cells?search=rack-3&sort=name", "Cells");
        await Expect(tab.Link($"Cell 2 ({Markup})")).ToBeVisibleAsync();
        await Expect(page.Locator("#made")).ToHaveCountAsync(0);
        AssertHoldsMarkupButNoFormula(await tab.ExportAsync());

        await page.EvaluateAsync(
            """
            text => {
              document.querySelector("main").insertAdjacentHTML("beforeend", '<div id="chart" class="plot"></div>');
              const series = { name: text, stroke: "Solid", x: [0, 1], y: [0, 1] };
              fleetTwin.draw("chart", { xTitle: text, series: [series, series], levels: [], events: [{ at: 0.5, label: text }] });
            }
            """,
            Markup);
        await Expect(page.Locator("#chart").Locator(".legendtext, .annotation-text, .xtitle")).ToHaveTextAsync([Markup, Markup, Markup, Markup]);
        tab.AssertNoErrors();
    }

    [Fact]
    public async Task A_dragged_range_is_in_the_address_and_is_what_the_export_holds()
    {
        await using var tab = await chromium.OpenAsync(demo.Url);
        var page = tab.Page;
        await tab.GoAsync($"/{LeakingCell}?range=1h", "Cell 41");
        var area = tab.Chart("Measured and predicted voltage").Locator(".nsewdrag");
        await area.HoverAsync(new() { Position = new() { X = 300, Y = 100 } });
        await page.Mouse.DownAsync();
        var box = Assert.IsType<LocatorBoundingBoxResult>(await area.BoundingBoxAsync());
        await page.Mouse.MoveAsync(box.X + 300 + (box.Width / 2), box.Y + 100, new() { Steps = 5 });
        await page.Mouse.UpAsync();
        await Expect(page).ToHaveURLAsync(ZoomedAddress());
        await Expect(tab.Link("Export CSV")).ToHaveAttributeAsync("href", ZoomedAddress());

        // Half of the last hour, whatever the browser's time zone.
        var times = (await tab.ExportAsync()).Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1).Select(row => double.Parse(row.Split(',')[0], CultureInfo.InvariantCulture)).ToList();
        Assert.InRange(times[^1] - times[0], 1700, 1830);
        Assert.InRange(DateTimeOffset.UtcNow.ToUnixTimeSeconds() - times[0], 1800, 5400);
        tab.AssertNoErrors();
    }

    [Fact]
    public async Task An_uploaded_load_is_checked_and_a_bad_file_is_explained()
    {
        await using var tab = await chromium.OpenAsync(demo.Url);
        using var folder = new TempFolder();
        var page = tab.Page;
        await tab.GoAsync("/fleets/simulated-storage/packs/rack-1/what-if", "What if");
        await page.GetByLabel("Or upload").SetInputFilesAsync(folder.Write("load.csv", "Duration / s,Power / kW\n60,lots\n"));
        await Expect(page.GetByText("load.csv, line 2")).ToBeVisibleAsync();

        await page.GetByLabel("Or upload").SetInputFilesAsync(folder.Write("load.csv", "Duration / s,Power / kW\n900,-2\n900,-1\n"));
        await Expect(page.GetByText("2 steps over 30 min")).ToBeVisibleAsync();
        await page.GetByLabel("SoC (%)", new() { Exact = true }).FillAsync("80");
        await tab.Button("Check this load").ClickAsync();
        await Expect(tab.Panel("Result").Locator(".stat").Last).ToContainTextAsync("750 Wh");
        await Expect(tab.Panel("Power limits by horizon").Locator("tbody tr")).ToHaveCountAsync(6);
        tab.AssertNoErrors();
    }

    private static void AssertHoldsMarkupButNoFormula(string csv)
    {
        Assert.Contains("'=1+1 <b", csv);
        Assert.DoesNotMatch("(?m)(^|,)\"?[=+@]", csv);
    }

    [GeneratedRegex("from=.*&to=")]
    private static partial Regex ZoomedAddress();
}
