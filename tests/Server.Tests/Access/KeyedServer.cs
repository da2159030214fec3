using System.Net.Http.Headers;
using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using FleetTwin.Server.Tests.Helpers;

namespace FleetTwin.Server.Tests.Access;

/// <summary>A server on TLS with the fleets "ours" and "theirs", and a key for each kind of caller.</summary>
public sealed class KeyedServer : IAsyncLifetime
{
    private readonly TempFolder _folder = new();
    private readonly TestAuthority _authority = new();
    private ServerProcess? _server;

    public ServerProcess Server => _server ?? throw new InvalidOperationException("The server has not been started.");

    public string KeysFile => _folder.PathOf("keys.json");

    public Dictionary<string, string> Keys { get; } = [];

    private X509ChainPolicy Trust => new() { TrustMode = X509ChainTrustMode.CustomRootTrust, CustomTrustStore = { _authority.Certificate }, RevocationMode = X509RevocationMode.NoCheck };

    public async ValueTask InitializeAsync()
    {
        await AddKeyAsync("admin", "--role", "write");
        await AddKeyAsync("reader", "--role", "read", "--fleet", "ours");
        await AddKeyAsync("stranger", "--role", "write", "--fleet", "theirs");
        var config = JsonSerializer.Serialize(new { access = new { keysFile = KeysFile }, tls = new { certificateFile = _authority.CertificateFile, keyFile = _authority.KeyFile } });
        _server = new ServerProcess(["--model", Payloads.Model], config, new SslClientAuthenticationOptions { CertificateChainPolicy = Trust });
        _server.Http.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue("Bearer", Keys["admin"]);
        await _server.StartAsync();
        foreach (var fleet in new[] { "ours", "theirs" })
        {
            var overcharged = Payloads.Pack(cells: 2).Take(30).Select((frame, i) => i < 20 ? frame : frame with { Voltages = [frame.Voltages[0], 4.45f] });
            await _server.PostAsync($"{Payloads.PathOf(fleet, "one")}/telemetry", Payloads.Json(overcharged));
            await _server.SendAsync(HttpMethod.Post, $"{Payloads.PathOf(fleet, "one")}/telemetry", "{", System.Net.HttpStatusCode.BadRequest);
            using var model = await _server.Http.PutAsync($"/api/v1/models/{fleet}?fleet={fleet}", new ByteArrayContent(Battery.Models.BuiltInModels.Get(Payloads.Model).ToBytes()));
            model.EnsureSuccessStatusCode();
        }
    }

    public async Task AddKeyAsync(string name, params string[] options) =>
        Keys[name] = (await FleetTwinProgram.RunAsync(["keys", "add", name, "--file", KeysFile, .. options])).Output.Trim();

    /// <summary>A client that keeps cookies and follows no redirect, with the named key or with none.</summary>
    public HttpClient HttpAs(string? name) => new(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false, SslOptions = { CertificateChainPolicy = Trust } })
    {
        BaseAddress = Server.Http.BaseAddress,
        DefaultRequestHeaders = { Authorization = name is null ? null : new AuthenticationHeaderValue("Bearer", Keys.GetValueOrDefault(name, name)) },
    };

    public StockPublisher MqttAs(string? name) => new(Server.MqttPort, options =>
    {
        options.WithTlsOptions(tls => tls.WithTrustChain([_authority.Certificate]).WithRevocationMode(X509RevocationMode.NoCheck));
        if (name is not null)
        {
            options.WithCredentials(name, Keys.GetValueOrDefault(name, name));
        }
    });

    public ValueTask DisposeAsync()
    {
        _server?.Dispose();
        _authority.Dispose();
        _folder.Dispose();
        return ValueTask.CompletedTask;
    }
}
