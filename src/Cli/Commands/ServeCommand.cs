using System.CommandLine;
using FleetTwin.Silo.Hosting;

namespace FleetTwin.Cli.Commands;

internal sealed class ServeCommand : ICliCommand
{
    public Command Create()
    {
        var command = new Command("serve", "Run the server: MQTT in, twins, the HTTP API and the dashboard.");
        var options = new ServerOptionSet();
        options.AddTo(command);
        command.SetAction(async (parsed, cancellationToken) =>
        {
            await using var server = await FleetTwinServer.StartAsync(options.Read(parsed), null, cancellationToken);
            Console.WriteLine($"Dashboard and API: {server.HttpUrl}");
            if (server.MqttEndpoint is { } mqtt)
            {
                Console.WriteLine($"MQTT broker:       {mqtt}");
            }

            await server.WaitAsync(cancellationToken);
        });
        return command;
    }
}
