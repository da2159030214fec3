using System.Net;
using System.Net.Security;
using System.Text;
using System.Text.Json;
using Xunit;

namespace FleetTwin.Support;

/// <summary><c>fleettwin serve</c> as a real process, on loopback ports and a data folder of its own.</summary>
public sealed class ServerProcess : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly string[] _arguments;
    private ChildProcess? _process;

    /// <param name="config">The text of a configuration file.</param>
    /// <param name="tls">How to trust a server whose configuration has a certificate.</param>
    public ServerProcess(IEnumerable<string> options, string? config = null, SslClientAuthenticationOptions? tls = null)
    {
        var http = $"127.0.0.1:{Loopback.FreePort()}";
        Http = new HttpClient(new SocketsHttpHandler { UseProxy = false, SslOptions = tls ?? new() }) { BaseAddress = new Uri($"{(tls is null ? "http" : "https")}://{http}"), Timeout = Eventually.Deadline };
        _arguments = ["serve", "--http", http, "--mqtt", Mqtt, .. options, .. config is null ? [] : new[] { "--config", _folder.Write("config.json", config) }];
    }

    public HttpClient Http { get; }

    /// <summary>A command that runs the server's own, which is appended to it.</summary>
    public string[] Launcher { get; init; } = [];

    /// <summary>False for a silo, whose store is its cluster's.</summary>
    public bool HasDataFolder { get; init; } = true;

    public int MqttPort { get; } = Loopback.FreePort();

    public string Mqtt => $"127.0.0.1:{MqttPort}";

    public string Data => _folder.PathOf("data");

    public ChildProcess Process => _process ?? throw new InvalidOperationException("The server has not been started.");

    public static async Task<ServerProcess> StartAsync(IEnumerable<string> options, string? config = null)
    {
        var server = new ServerProcess(options, config);
        try
        {
            await server.StartAsync();
            return server;
        }
        catch
        {
            server.Dispose();
            throw;
        }
    }

    /// <summary>Starts the server, or starts it again on the same folder and ports. One that still runs is killed first.</summary>
    public async Task StartAsync()
    {
        _process?.Dispose();
        string[] command = [.. Launcher, "dotnet", FleetTwinProgram.Dll, .. _arguments, .. HasDataFolder ? new[] { "--data", Data } : []];
        _process = new ChildProcess(command[0], command[1..]);
        await Eventually.HoldsAsync("the server to be ready", async () =>
        {
            Assert.False(_process.HasExited, _process.Error);
            try
            {
                using var response = await Http.GetAsync("/healthz");
                return response.IsSuccessStatusCode;
            }
            catch (HttpRequestException)
            {
                return false;
            }
        });
    }

    public Task<JsonElement> GetAsync(string path) => SendAsync(HttpMethod.Get, path, null);

    public Task<JsonElement> PostAsync(string path, string? body = null) => SendAsync(HttpMethod.Post, path, body);

    public Task<JsonElement> PutAsync(string path, string body) => SendAsync(HttpMethod.Put, path, body);

    /// <summary>The items of one page of a list.</summary>
    public async Task<JsonElement[]> ListAsync(string path) => [.. (await GetAsync(path)).GetProperty("items").EnumerateArray()];

    /// <summary>Sends a request that must get the expected status, and returns the JSON of the answer.</summary>
    public async Task<JsonElement> SendAsync(HttpMethod method, string path, string? body, HttpStatusCode expected = HttpStatusCode.OK)
    {
        using var request = new HttpRequestMessage(method, path) { Content = body is null ? null : new StringContent(body, Encoding.UTF8, "application/json") };
        using var response = await Http.SendAsync(request);
        var text = await response.Content.ReadAsStringAsync();
        Assert.True(response.StatusCode == expected, $"{method} {path} gave {(int)response.StatusCode}: {text}\n{_process?.Error}");
        return JsonElement.Parse(text.Length == 0 ? "null" : text);
    }

    public void Dispose()
    {
        _process?.Dispose();
        Http.Dispose();
        _folder.Dispose();
    }
}
