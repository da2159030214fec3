namespace FleetTwin.Support;

/// <summary>A real Mosquitto on loopback, tuned so that it drops nothing that it acknowledged.</summary>
public sealed class MosquittoBroker : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly string _configuration;
    private ChildProcess? _process;

    private MosquittoBroker(IEnumerable<string> settings) => _configuration = _folder.Write("mosquitto.conf", $"""
        listener {Port} 127.0.0.1
        user {Environment.UserName}
        allow_anonymous true
        persistence true
        persistence_location {_folder.Root}/
        max_queued_messages 1000000
        max_inflight_messages 1000
        set_tcp_nodelay true
        {string.Join('\n', settings)}

        """);

    public int Port { get; } = Loopback.FreePort();

    public string Address => $"127.0.0.1:{Port}";

    /// <param name="settings">Further lines of mosquitto.conf.</param>
    public static async Task<MosquittoBroker> StartAsync(params IEnumerable<string> settings)
    {
        var broker = new MosquittoBroker(settings);
        await broker.ResumeAsync();
        return broker;
    }

    /// <summary>Stops it with SIGTERM, on which it saves its sessions and their queues.</summary>
    public async Task StopAsync()
    {
        if (_process is { } running)
        {
            _process = null;
            running.Signal("TERM");
            await running.WaitAsync();
            running.Dispose();
        }
    }

    /// <summary>Starts it again on the same port, with what it saved.</summary>
    public async Task ResumeAsync()
    {
        // Debian installs it outside an ordinary user's PATH.
        var started = _process = new ChildProcess(File.Exists("/usr/sbin/mosquitto") ? "/usr/sbin/mosquitto" : "mosquitto", ["-c", _configuration]);
        await Eventually.HoldsAsync("Mosquitto to start", () => started.HasExited
            ? throw new InvalidOperationException($"Mosquitto did not start: {started.Error}")
            : started.Error.Contains(" running", StringComparison.Ordinal));
    }

    public async Task RestartAsync()
    {
        await StopAsync();
        await ResumeAsync();
    }

    public void Dispose()
    {
        _process?.Dispose();
        _folder.Dispose();
    }
}
