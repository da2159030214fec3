using System.CommandLine;
using FleetTwin.Silo.Configuration;

namespace FleetTwin.Cli;

/// <summary>The options of a command that runs a server. Each takes precedence over the configuration file.</summary>
internal sealed class ServerOptionSet
{
    private readonly StoreOptionSet _store = new();
    private readonly Option<string> _http = new("--http") { HelpName = "HOST:PORT", Description = "Where the API and the dashboard listen. The default is 127.0.0.1:8080." };
    private readonly Option<string> _mqtt = new("--mqtt") { HelpName = "HOST:PORT", Description = "Where the embedded MQTT broker listens. The default is 127.0.0.1:1883." };
    private readonly Option<string> _model = new("--model") { HelpName = "MODEL", Description = "A .ftmodel file or a built-in name, for packs that name no model." };

    public void AddTo(Command command)
    {
        _store.AddTo(command);
        foreach (var option in (Option[])[_http, _mqtt, _model])
        {
            command.Options.Add(option);
        }
    }

    public ServerConfig Read(ParseResult parsed)
    {
        var file = _store.Read(parsed);
        return file with
        {
            Http = parsed.GetValue(_http) ?? file.Http,
            Mqtt = parsed.GetValue(_mqtt) ?? file.Mqtt,
            Model = parsed.GetValue(_model) ?? file.Model,
        };
    }
}
