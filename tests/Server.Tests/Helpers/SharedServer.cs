namespace FleetTwin.Server.Tests.Helpers;

/// <summary>One server for all of a class's tests, each of which keeps to a fleet of its own.</summary>
public sealed class SharedServer : IAsyncLifetime
{
    public ServerProcess Server { get; } = new(["--model", Payloads.Model], """{ "twins": { "checkpointIntervalS": 1 } }""");

    public async ValueTask InitializeAsync() => await Server.StartAsync();

    public ValueTask DisposeAsync()
    {
        Server.Dispose();
        return ValueTask.CompletedTask;
    }
}
