using System.Text.Json;

namespace FleetTwin.Cluster.Tests;

/// <summary>Three silos and a gateway as real processes, on Azurite and Mosquitto, with TLS between them.</summary>
internal sealed class LocalCluster : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly TestAuthority _authority = new();
    private readonly List<ServerProcess> _silos = [];
    private ChildProcess? _gateway;

    private LocalCluster(Azurite storage, MosquittoBroker broker) => (Storage, Broker) = (storage, broker);

    public Azurite Storage { get; }

    public MosquittoBroker Broker { get; }

    public IReadOnlyList<ServerProcess> Silos => _silos;

    public string Logs => string.Join("\n----\n", _silos.Select(silo => silo.Process.Error).Append(_gateway?.Error));

    public static async Task<LocalCluster> CreateAsync() => new(await Azurite.StartAsync(), await MosquittoBroker.StartAsync());

    /// <summary>A configuration for one more process of this cluster.</summary>
    /// <param name="signedBy">Another authority than the cluster's own, for a process that should not get in.</param>
    public string Config(TestAuthority? signedBy = null) => JsonSerializer.Serialize(new
    {
        model = Server.Tests.Helpers.Payloads.Model,
        twins = new { checkpointIntervalS = 20 },
        broker = new { address = Broker.Address },
        cluster = new
        {
            storage = new { connectionString = Storage.ConnectionString },
            siloPort = Loopback.FreePort(),
            gatewayPort = Loopback.FreePort(),
            tls = new { certificateFile = (signedBy ?? _authority).CertificateFile, keyFile = (signedBy ?? _authority).KeyFile, caFile = _authority.CaFile },
        },
    });

    public string ConfigFile(TestAuthority? signedBy = null) => _folder.Write($"{Guid.NewGuid()}.json", Config(signedBy));

    public async Task AddSiloAsync()
    {
        _silos.Add(new ServerProcess([], Config()) { HasDataFolder = false });
        await _silos[^1].StartAsync();
    }

    /// <summary>Starts the gateway. One that still runs is killed first.</summary>
    public async Task StartGatewayAsync()
    {
        _gateway?.Dispose();
        var started = _gateway = FleetTwinProgram.Start("ingest", "--config", ConfigFile());
        await Eventually.HoldsAsync("the gateway to subscribe", () =>
            started.HasExited ? throw new InvalidOperationException(started.Error) : started.Error.Contains("Connected to", StringComparison.OrdinalIgnoreCase));
    }

    /// <summary>Does what a supervisor does: a silo that the others have voted dead ends itself, and is started again.</summary>
    public Task ReviveAsync() => Task.WhenAll(_silos.Where(silo => silo.Process.HasExited).Select(silo => silo.StartAsync()));

    public void Dispose()
    {
        _gateway?.Dispose();
        _silos.ForEach(silo => silo.Dispose());
        Broker.Dispose();
        Storage.Dispose();
        _authority.Dispose();
        _folder.Dispose();
    }
}
