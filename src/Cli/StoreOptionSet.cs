using System.CommandLine;
using FleetTwin.Silo.Configuration;

namespace FleetTwin.Cli;

/// <summary>The options that name a store: a data folder, or a configuration that may name a cluster.</summary>
internal sealed class StoreOptionSet
{
    private readonly Option<string> _data = new("--data") { HelpName = "DIR", Description = "The folder that holds a single machine's store. The default is ./fleettwin-data." };
    private readonly Option<string> _config = new("--config") { HelpName = "FILE", Description = "A JSON configuration file." };

    public void AddTo(Command command)
    {
        command.Options.Add(_data);
        command.Options.Add(_config);
    }

    public ServerConfig Read(ParseResult parsed)
    {
        var file = parsed.GetValue(_config) is { } path ? ConfigFile.Load(path) : new ServerConfig();
        return parsed.GetValue(_data) switch
        {
            null => file,
            _ when file.Cluster is not null => throw new Battery.BadInputException("--data names a folder, but the configuration names a cluster, whose store is in Azure. Give one of them."),
            var folder => file with { Data = folder },
        };
    }
}
