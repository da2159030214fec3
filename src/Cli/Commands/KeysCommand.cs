using System.CommandLine;
using FleetTwin.Silo.Access;

namespace FleetTwin.Cli.Commands;

internal sealed class KeysCommand : ICliCommand
{
    private readonly Option<string> _file = new("--file") { HelpName = "FILE", Description = "The file that access.keysFile names.", DefaultValueFactory = _ => "keys.json", Recursive = true };

    public Command Create() => new("keys", "Add, list and remove the keys for HTTP, the dashboard and MQTT.") { _file, Add(), List(), Remove() };

    private Command Add()
    {
        var name = new Argument<string>("NAME") { Description = "Who or what the key is for. Notes on alerts show it." };
        var role = new Option<KeyRole>("--role") { HelpName = "read|write", Description = "Write includes read, and publishing telemetry.", Required = true };
        var fleets = new Option<string[]>("--fleet") { HelpName = "FLEET", Description = "A fleet that the key covers; repeat it for more. Without it, the key covers all." };
        var command = new Command("add", "Make a key and print it. Only its hash is stored.") { name, role, fleets };
        command.SetAction(parsed =>
        {
            var path = parsed.GetRequiredValue(_file);
            var (keys, key) = (File.Exists(path) ? KeyFile.Load(path) : new KeyFile()).Add(parsed.GetRequiredValue(name), parsed.GetValue(role), parsed.GetValue(fleets) ?? []);
            keys.Save(path);
            Console.WriteLine(key);
            Console.Error.WriteLine($"Keep this key now: {path} holds only its hash.");
        });
        return command;
    }

    private Command List()
    {
        var command = new Command("list", "Show each key's name, role and fleets.");
        command.SetAction(parsed =>
        {
            foreach (var key in KeyFile.Load(parsed.GetRequiredValue(_file)).Keys)
            {
                Console.WriteLine($"{key.Name}\t{key.Role.ToString().ToLowerInvariant()}\t{(key.Fleets is null ? "all fleets" : string.Join(',', key.Fleets))}");
            }
        });
        return command;
    }

    private Command Remove()
    {
        var name = new Argument<string>("NAME") { Description = "The key's name." };
        var command = new Command("remove", "Revoke a key. A running server follows within a minute.") { name };
        command.SetAction(parsed => KeyFile.Load(parsed.GetRequiredValue(_file)).Remove(parsed.GetRequiredValue(name)).Save(parsed.GetRequiredValue(_file)));
        return command;
    }
}
