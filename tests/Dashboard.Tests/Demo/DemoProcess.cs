using System.Text.Json;

namespace FleetTwin.Dashboard.Tests.Demo;

/// <summary><c>fleettwin demo</c> as a real process, started from a folder that holds nothing.</summary>
public sealed class DemoProcess : IAsyncLifetime
{
    private readonly TempFolder _folder = new();
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false }) { Timeout = Eventually.Deadline };
    private ChildProcess? _process;

    public Uri Url { get; } = new($"http://127.0.0.1:{Loopback.FreePort()}");

    public ChildProcess Process => _process ?? throw new InvalidOperationException("The demo has not been started.");

    /// <summary>Starts the demo, or kills it and starts it again on the same store, and waits until it is live.</summary>
    public async ValueTask InitializeAsync()
    {
        _process?.Dispose();
        _process = new ChildProcess("dotnet", [FleetTwinProgram.Dll, "demo", "--data", "store", "--http", Url.Authority, "--mqtt", "127.0.0.1:0"], workingFolder: _folder.Root);
        await Eventually.HoldsAsync("the demo to be live", () =>
        {
            Assert.False(_process.HasExited, _process.Error);
            return _process.Error.Contains("are live", StringComparison.Ordinal);
        });
    }

    public async Task<JsonElement> GetAsync(string route) => JsonElement.Parse(await _http.GetStringAsync(new Uri(Url, $"api/v1/{route}")));

    public async Task<JsonElement[]> ListAsync(string route) => [.. (await GetAsync(route)).GetProperty("items").EnumerateArray()];

    public ValueTask DisposeAsync()
    {
        _process?.Dispose();
        _http.Dispose();
        _folder.Dispose();
        return ValueTask.CompletedTask;
    }
}

/// <summary>Tests that share one demo and one browser, and so take turns.</summary>
[CollectionDefinition]
public sealed class SharedDemo : ICollectionFixture<DemoProcess>, ICollectionFixture<Browser.Chromium>;
