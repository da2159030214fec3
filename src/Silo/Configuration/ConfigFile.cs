using FleetTwin.Battery;

namespace FleetTwin.Silo.Configuration;

/// <summary>Reads the configuration: JSON, with comments and trailing commas allowed, in UTF-8 or with a byte-order mark.</summary>
internal static class ConfigFile
{
    // Room for thousands of mappings and keys.
    private const int MaxBytes = 4 << 20;

    public static ServerConfig Load(string path)
    {
        if (!File.Exists(path))
        {
            throw new BadInputException($"There is no configuration file {path}.");
        }

        return new FileInfo(path).Length <= MaxBytes
            ? StrictJson.Bind<ServerConfig>(StrictJson.Parse(File.ReadAllText(path), path), path)
            : throw new BadInputException($"{path} is larger than {MaxBytes >> 20} MiB, the limit of a configuration file.");
    }
}
