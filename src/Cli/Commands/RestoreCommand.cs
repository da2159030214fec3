using System.CommandLine;
using FleetTwin.Silo.Hosting;
using FleetTwin.Storage.Backup;

namespace FleetTwin.Cli.Commands;

internal sealed class RestoreCommand : ICliCommand
{
    public Command Create()
    {
        var file = new Argument<string>("FILE") { Description = "A file that backup wrote." };
        var command = new Command("restore", "Fill a new data folder, or a new cluster's store, from a backup.") { file };
        var store = new StoreOptionSet();
        store.AddTo(command);
        command.SetAction(async (parsed, cancellationToken) =>
        {
            var config = store.Read(parsed);
            config.Cluster?.Validate();
            await Backups.RestoreAsync(parsed.GetRequiredValue(file), () => Stores.OpenAsync(config), cancellationToken);
            Console.WriteLine($"Restored into {(config.Cluster is { } cluster ? $"the cluster \"{cluster.Name}\"" : config.Data)}.");
        });
        return command;
    }
}
