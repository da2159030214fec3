using System.Collections.Concurrent;

namespace FleetTwin.Battery.Models;

/// <summary>The models that ship inside the program.</summary>
public static class BuiltInModels
{
    private static readonly ConcurrentDictionary<string, ModelFile> Loaded = new();

    public static IReadOnlyList<string> Names { get; } =
    [
        .. typeof(BuiltInModels).Assembly.GetManifestResourceNames()
            .Where(resource => resource.EndsWith(ModelFile.Extension, StringComparison.Ordinal))
            .Select(resource => resource[..^ModelFile.Extension.Length])
            .Order(StringComparer.Ordinal),
    ];

    /// <exception cref="BadInputException">There is none of that name.</exception>
    public static ModelFile Get(string name) => Loaded.GetOrAdd(name, Read);

    private static ModelFile Read(string name)
    {
        using var stream = typeof(BuiltInModels).Assembly.GetManifestResourceStream(name + ModelFile.Extension)
            ?? throw new BadInputException($"There is no built-in model \"{name}\". Choose from {string.Join(", ", Names)}.");
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return ModelFile.Read(bytes, name);
    }
}
