using System.CommandLine;
using FleetTwin.Silo.Hosting;
using FleetTwin.Storage.Backup;

namespace FleetTwin.Cli.Commands;

internal sealed class BackupCommand : ICliCommand
{
    public Command Create()
    {
        var file = new Argument<string>("FILE") { Description = "The backup to write. It must not exist yet." };
        var command = new Command("backup", "Copy a store into one file, also while it is being served.") { file };
        var store = new StoreOptionSet();
        store.AddTo(command);
        command.SetAction(async (parsed, cancellationToken) =>
        {
            var (config, path) = (store.Read(parsed), parsed.GetRequiredValue(file));
            config.Cluster?.Validate();
            await (config.Cluster is null ? Backups.FromFolderAsync(config.Data, path) : Backups.FromStoreAsync(await Stores.OpenAsync(config), path, cancellationToken));
            Console.WriteLine($"Wrote and checked {path}, {new FileInfo(path).Length / 1e6:0.0} MB.");
        });
        return command;
    }
}
