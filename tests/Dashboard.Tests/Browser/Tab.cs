using System.Collections.Concurrent;
using Deque.AxeCore.Commons;
using Deque.AxeCore.Playwright;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace FleetTwin.Dashboard.Tests.Browser;

/// <summary>A browser tab that notes every console error, and every request to another server.</summary>
public sealed class Tab : IAsyncDisposable
{
    /// <summary>Long enough for a busy machine.</summary>
    public const int PatienceMs = 90_000;

    private readonly ConcurrentQueue<string> _faults = new();

    public Tab(IPage page, string origin)
    {
        Page = page;
        page.PageError += (_, error) => _faults.Enqueue(error);
        page.Console += (_, message) => Note(message.Type == "error", message.Text);
        page.Request += (_, request) => Note(!request.Url.StartsWith(origin, StringComparison.Ordinal), $"Request to {request.Url}");
    }

    public IPage Page { get; }

    public ILocator Verdict => Page.Locator(".verdict .headline");

    public ILocator Link(string name) => Page.GetByRole(AriaRole.Link, new() { Name = name, Exact = true });

    public ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    public ILocator Panel(string title) => Page.GetByRole(AriaRole.Region, new() { Name = title, Exact = true });

    public ILocator Chart(string title) => Page.GetByRole(AriaRole.Img, new() { Name = $"Chart: {title}", Exact = true });

    public async Task GoAsync(string path, string heading)
    {
        await Page.GotoAsync(path);
        await SettleAsync(heading);
    }

    /// <summary>Goes to a page with another heading as a link would, which is much quicker than loading the scripts again.</summary>
    public async Task FollowAsync(string path, string heading)
    {
        await Page.EvaluateAsync("path => Blazor.navigateTo(path)", path);
        await SettleAsync(heading);
    }

    /// <summary>Waits until the page with this heading has loaded its data and drawn its charts.</summary>
    public async Task SettleAsync(string heading)
    {
        await Expect(Page.Locator("h1")).ToHaveTextAsync(heading);
        await Expect(Page.Locator("[aria-busy=true], figure:not([hidden]) .plot:not(.js-plotly-plot):not(details *)")).ToHaveCountAsync(0);
    }

    /// <summary>No console error so far, no serious accessibility finding, and no need to scroll sideways.</summary>
    public async Task AssertSoundAsync()
    {
        var results = await Page.RunAxe(new AxeRunOptions { ResultTypes = [ResultType.Violations] });
        var findings = results.Violations.Where(rule => rule.Impact is "serious" or "critical").Select(rule => $"{rule.Id}: {rule.Nodes[0].Html} {rule.Nodes[0].Any.FirstOrDefault()?.Message}");
        Assert.True(!findings.Any(), $"{Page.Url}\n{string.Join('\n', findings)}");
        Assert.False(await Page.EvaluateAsync<bool>("document.documentElement.scrollWidth > innerWidth"), $"{Page.Url} is wider than the screen.");
        AssertNoErrors();
    }

    public void AssertNoErrors() => Assert.True(_faults.IsEmpty, string.Join('\n', _faults));

    /// <summary>Follows an export link, and returns the file.</summary>
    public async Task<string> ExportAsync()
    {
        var download = await Page.RunAndWaitForDownloadAsync(() => Link("Export CSV").ClickAsync());
        return await File.ReadAllTextAsync(await download.PathAsync());
    }

    public ValueTask DisposeAsync() => Page.Context.DisposeAsync();

    private void Note(bool isFault, string text)
    {
        if (isFault)
        {
            _faults.Enqueue(text);
        }
    }
}
