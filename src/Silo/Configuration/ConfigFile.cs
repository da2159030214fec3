using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using FleetTwin.Battery;

namespace FleetTwin.Silo.Configuration;

/// <summary>Reads the configuration. <c>${NAME}</c> in a text stands for that environment variable, which keeps secrets out of the file.</summary>
internal static partial class ConfigFile
{
    public static ServerConfig Load(string path)
    {
        var json = StrictJson.ParseFile(path, "Check the path after --config.");
        Expand(json, path);
        return StrictJson.Bind<ServerConfig>(json, path);
    }

    private static void Expand(JsonNode? node, string path)
    {
        if (node is JsonValue value && value.TryGetValue<string>(out var text))
        {
            var key = value.GetPath().TrimStart('$', '.');
            value.ReplaceWith(Variable().Replace(text, found => Environment.GetEnvironmentVariable(found.Groups[1].Value)
                ?? throw new BadInputException($"{path}: \"{key}\" needs the environment variable {found.Groups[1].Value}, which is not set.")));
        }

        foreach (var child in (node as JsonObject)?.Select(property => property.Value).ToArray() ?? (node as JsonArray)?.ToArray() ?? [])
        {
            Expand(child, path);
        }
    }

    [GeneratedRegex(@"\$\{([A-Za-z_][A-Za-z0-9_]*)\}")]
    private static partial Regex Variable();
}
