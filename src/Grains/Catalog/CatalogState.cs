using FleetTwin.Grains.Persistence;

namespace FleetTwin.Grains.Catalog;

/// <param name="Fleet">The one fleet that may use it, or null for all.</param>
internal sealed record NamedModel(string Name, string Sha256, bool BuiltIn, string? Fleet);

/// <summary>The catalog at one revision. A change makes a new one.</summary>
/// <param name="DefaultModel">The server's model, for packs whose fleet names none.</param>
internal sealed record CatalogState(long Revision, int ShardCount, string? DefaultModel, IReadOnlyList<NamedModel> Models, IReadOnlyDictionary<string, string> FleetModels)
{
    public static CatalogState FromBytes(byte[] data)
    {
        using var reader = StoredFormat.Catalog.Open(data, StoreKeys.Catalog);
        return new CatalogState(
            reader.ReadInt64(),
            reader.ReadInt32(),
            reader.ReadOptionalString(),
            reader.ReadList(() => new NamedModel(reader.ReadString(), reader.ReadString(), reader.ReadBoolean(), reader.ReadOptionalString())),
            reader.ReadList(() => (reader.ReadString(), reader.ReadString())).ToDictionary());
    }

    public NamedModel? Find(string? name) => Models.FirstOrDefault(model => model.Name == name);

    /// <summary>The model of that name, if the fleet may use it.</summary>
    public NamedModel? FindFor(string? name, string fleet) => Find(name) is { } model && (model.Fleet is null || model.Fleet == fleet) ? model : null;

    public CatalogState With(NamedModel model) =>
        this with { Models = [.. Models.Where(other => other.Name != model.Name).Append(model).OrderBy(other => other.Name, StringComparer.Ordinal)] };

    public byte[] ToBytes() => StoredFormat.Catalog.Write(writer =>
    {
        writer.Write(Revision);
        writer.Write(ShardCount);
        writer.WriteOptional(DefaultModel);
        writer.WriteList(Models, model =>
        {
            writer.Write(model.Name);
            writer.Write(model.Sha256);
            writer.Write(model.BuiltIn);
            writer.WriteOptional(model.Fleet);
        });
        writer.WriteList(FleetModels, fleet =>
        {
            writer.Write(fleet.Key);
            writer.Write(fleet.Value);
        });
    });
}
