using Microsoft.Playwright;

namespace FleetTwin.Dashboard.Tests.Browser;

/// <summary>The machine's own Chromium, started once for all tests. Nothing is downloaded.</summary>
public sealed class Chromium : IAsyncLifetime
{
    private const string Setting = "FLEETTWIN_CHROMIUM";

    private static readonly string[] Names = ["chromium", "chromium-browser", "google-chrome", "chrome.exe"];

    private IPlaywright? _playwright;
    private IBrowser? _browser;

    public ValueTask InitializeAsync() => ValueTask.CompletedTask;

    /// <summary>Without a browser the calling test is skipped, or in CI fails.</summary>
    public async Task<Tab> OpenAsync(Uri? server, bool phone = false, bool dark = false)
    {
        if (_browser is null)
        {
            var path = Find();
            Assertions.SetDefaultExpectTimeout(Tab.PatienceMs);
            _playwright = await Playwright.CreateAsync();
            _browser = await _playwright.Chromium.LaunchAsync(new() { ExecutablePath = path, Args = ["--disable-gpu"] });
        }

        var context = await _browser.NewContextAsync(new()
        {
            BaseURL = server?.ToString(),
            ViewportSize = phone ? new() { Width = 360, Height = 740 } : new() { Width = 1280, Height = 900 },
            ColorScheme = dark ? ColorScheme.Dark : ColorScheme.Light,

            // Far from UTC, so that a chart in local time would show.
            TimezoneId = "Asia/Kolkata",
        });
        context.SetDefaultTimeout(Tab.PatienceMs);
        return new Tab(await context.NewPageAsync(), $"{server}");
    }

    public async ValueTask DisposeAsync()
    {
        await (_browser?.DisposeAsync() ?? ValueTask.CompletedTask);
        _playwright?.Dispose();
    }

    private static string Find()
    {
        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        var path = Environment.GetEnvironmentVariable(Setting) ?? Names.SelectMany(name => folders.Select(folder => Path.Combine(folder, name))).FirstOrDefault(File.Exists);
        if (path is null)
        {
            const string Reason = $"No Chromium on the PATH. Install it, or set {Setting}.";
            Assert.False(Environment.GetEnvironmentVariable("CI") == "true", Reason);
            Assert.Skip(Reason);
        }

        return path;
    }
}
