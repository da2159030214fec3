using FleetTwin.Battery.Models;
using FleetTwin.Contracts;

namespace FleetTwin.Silo.Hosting;

/// <summary>The server's model, by the name that it has in the catalog.</summary>
/// <param name="File">Its bytes, unless it is a built-in.</param>
internal sealed record DefaultModel(string? Name, byte[]? File)
{
    public static DefaultModel None { get; } = new(null, null);

    /// <exception cref="Battery.BadInputException">It is no model, or one that cannot run live.</exception>
    public static DefaultModel Load(string pathOrName)
    {
        var model = ModelFile.Load(pathOrName);
        CellModel.From(model);
        if (!System.IO.File.Exists(pathOrName))
        {
            return new DefaultModel(pathOrName, null);
        }

        var stem = string.Concat(Path.GetFileNameWithoutExtension(pathOrName).Take(PackId.MaxNameLength).Select(c => PackId.IsValidName($"_{c}") ? c : '_'));
        return new DefaultModel(PackId.IsValidName(stem) && !BuiltInModels.Names.Contains(stem) ? stem : stem + ModelFile.Extension, model.ToBytes());
    }
}
