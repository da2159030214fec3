using System.CommandLine;
using FleetTwin.Silo.Configuration;
using FleetTwin.Silo.Hosting;

namespace FleetTwin.Cli.Commands;

internal sealed class IngestCommand : ICliCommand
{
    public Command Create()
    {
        var config = new Option<string>("--config") { HelpName = "FILE", Description = "A JSON configuration file with the settings cluster and broker.", Required = true };
        var http = new Option<string>("--http") { HelpName = "HOST:PORT", Description = "Where to answer /livez, /healthz and /metrics. Without it, the gateway listens nowhere." };
        var command = new Command("ingest", "Run the MQTT gateway alone, between an outside broker and a cluster.") { config, http };
        command.SetAction((parsed, cancellationToken) =>
        {
            var address = parsed.GetValue(http);
            var settings = ConfigFile.Load(parsed.GetRequiredValue(config)) with { Http = address ?? new ServerConfig().Http };
            return Gateway.RunAsync(settings, servesHttp: address is not null, cancellationToken);
        });
        return command;
    }
}
