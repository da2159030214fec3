using System.Globalization;
using System.Security.Cryptography;

namespace FleetTwin.Support;

/// <summary>The Azure Storage emulator on loopback, with an account of its own. <c>scripts/test</c> installs it.</summary>
public sealed class Azurite : IDisposable
{
    private const string Account = "fleettwin";

    private readonly TempFolder _folder = new();
    private readonly string _key = Convert.ToBase64String(RandomNumberGenerator.GetBytes(32));
    private readonly int[] _ports = [Loopback.FreePort(), Loopback.FreePort(), Loopback.FreePort()];

    private Azurite()
    {
        var program = Environment.GetEnvironmentVariable("FLEETTWIN_AZURITE") ?? Repository.PathOf(".tools/node_modules/.bin/azurite");
        string[] services = ["blob", "queue", "table"];
        var listeners = services.SelectMany((service, i) => new[] { $"--{service}Host", "127.0.0.1", $"--{service}Port", _ports[i].ToString(CultureInfo.InvariantCulture) });
        Process = new ChildProcess(
            File.Exists(program) ? program : throw new FileNotFoundException($"Azurite is not at {program}. Run scripts/test, which installs it."),
            [.. listeners, "--location", _folder.Root, "--silent", "--skipApiVersionCheck", "--disableTelemetry"],
            new Dictionary<string, string> { ["AZURITE_ACCOUNTS"] = $"{Account}:{_key}" });
    }

    public ChildProcess Process { get; }

    public string ConnectionString =>
        $"DefaultEndpointsProtocol=http;AccountName={Account};AccountKey={_key};BlobEndpoint=http://127.0.0.1:{_ports[0]}/{Account};TableEndpoint=http://127.0.0.1:{_ports[2]}/{Account}";

    public static async Task<Azurite> StartAsync()
    {
        var azurite = new Azurite();
        await Task.WhenAll(azurite._ports.Select(Loopback.WaitForPortAsync));
        return azurite;
    }

    public void Dispose()
    {
        Process.Dispose();
        _folder.Dispose();
    }
}
