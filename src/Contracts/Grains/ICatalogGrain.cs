using FleetTwin.Contracts.Models;

namespace FleetTwin.Contracts.Grains;

/// <summary>The store's one catalog: its shard count, its models, and each fleet's default model. The key is 0.</summary>
[Alias("catalog")]
internal interface ICatalogGrain : IGrainWithIntegerKey
{
    Task<int> GetShardCountAsync();

    Task<ModelEntry[]> ListModelsAsync();

    Task<byte[]> GetModelFileAsync(string name);

    /// <summary>Adds a model, or replaces the one of that name if it has the same owner.</summary>
    Task<ModelEntry> PutModelAsync(string name, string? fleet, byte[] file);

    Task<FleetSettings> GetFleetAsync(string fleet);

    Task SetFleetAsync(string fleet, FleetSettings settings);
}
