using FleetTwin.Battery;
using FleetTwin.Battery.Models;
using FleetTwin.Contracts;
using FleetTwin.Contracts.Grains;
using FleetTwin.Contracts.Models;
using FleetTwin.Grains.Persistence;

namespace FleetTwin.Grains.Catalog;

/// <summary>The catalog as the silo itself uses it.</summary>
[Alias("catalog-state")]
internal interface ICatalogStateGrain : ICatalogGrain
{
    /// <summary>The catalog, or null if it is still at the revision that the caller has.</summary>
    Task<CatalogState?> GetStateAsync(long knownRevision);

    Task SetDefaultModelAsync(string? name);
}

[GrainType("catalog")]
internal sealed class CatalogGrain(IStore store, ModelStore models, TwinOptions options) : Grain, ICatalogStateGrain
{
    // Room for a model fitted to each pack of a large fleet, while the catalog stays one small document.
    private const int MaxModels = 10_000;

    private CatalogState _state = new(0, options.Shards, null, [], new Dictionary<string, string>());
    private string? _tag;

    public override async Task OnActivateAsync(CancellationToken cancellationToken)
    {
        if (await store.ReadAsync(StoreKeys.Catalog) is { } stored)
        {
            (_state, _tag) = (CatalogState.FromBytes(stored.Data), stored.Tag);
        }

        await AddBuiltInsAsync();
    }

    public Task<int> GetShardCountAsync() => Task.FromResult(_state.ShardCount);

    public Task<CatalogState?> GetStateAsync(long knownRevision) => Task.FromResult(_state.Revision == knownRevision ? null : _state);

    public async Task<ModelEntry[]> ListModelsAsync()
    {
        var entries = new List<ModelEntry>();
        foreach (var model in _state.Models)
        {
            entries.Add(await DescribeAsync(model));
        }

        return [.. entries];
    }

    public Task<byte[]> GetModelFileAsync(string name) => models.ReadBytesAsync((_state.Find(name) ?? throw new NotFoundException("There is no such model.")).Sha256);

    public async Task<ModelEntry> PutModelAsync(string name, string? fleet, byte[] file)
    {
        var known = _state.Find(PackId.CheckName(name, "model"));
        if (known is not null && (known.BuiltIn || known.Fleet != fleet))
        {
            throw new BadInputException($"The name \"{name}\" belongs to {(known.BuiltIn ? "a built-in model" : "a model of another owner")}. Choose another name.");
        }

        if (known is null && _state.Models.Count >= MaxModels)
        {
            throw new BadInputException($"A server holds at most {MaxModels} models. Upload under the name of one that is no longer needed.");
        }

        // A model that cannot run live is refused now, and not when a pack is given it.
        await Task.Run(() => CellModel.From(ModelFile.Read(file, name)));
        var model = new NamedModel(name, StoreKeys.HashOf(file), BuiltIn: false, fleet);
        await models.PutAsync(file);
        if (model != known)
        {
            await SaveAsync(_state.With(model));
        }

        return await DescribeAsync(model);
    }

    public Task<FleetSettings> GetFleetAsync(string fleet) => Task.FromResult(new FleetSettings(_state.FleetModels.GetValueOrDefault(fleet)));

    public async Task SetFleetAsync(string fleet, FleetSettings settings)
    {
        var fleets = _state.FleetModels.Where(other => other.Key != fleet).ToDictionary();
        if (settings.Model is not null)
        {
            var model = ModelChoice.Named(_state, settings.Model, fleet);
            await models.GetAsync(model.Sha256);
            fleets[fleet] = model.Name;
        }

        await SaveAsync(_state with { FleetModels = fleets });
    }

    public Task SetDefaultModelAsync(string? name) => name == _state.DefaultModel ? Task.CompletedTask : SaveAsync(_state with { DefaultModel = name });

    private async Task<ModelEntry> DescribeAsync(NamedModel model) =>
        new(model.Name, model.BuiltIn, model.Fleet, model.Sha256, (await models.GetFileAsync(model.Sha256)).Card);

    private async Task AddBuiltInsAsync()
    {
        var next = _state;
        foreach (var name in BuiltInModels.Names)
        {
            var file = BuiltInModels.Get(name).ToBytes();
            var model = new NamedModel(name, StoreKeys.HashOf(file), BuiltIn: true, null);

            // A user's model keeps its name when a later version ships a built-in that is called the same.
            if (_state.Find(name) is not { } known || (known.BuiltIn && known != model))
            {
                await models.PutAsync(file);
                next = next.With(model);
            }
        }

        if (_tag is null || !ReferenceEquals(next, _state))
        {
            await SaveAsync(next);
        }
    }

    private async Task SaveAsync(CatalogState next)
    {
        next = next with { Revision = _state.Revision + 1 };
        try
        {
            _tag = await store.WriteAsync(StoreKeys.Catalog, next.ToBytes(), _tag);
            _state = next;
        }
        catch (StoreConflictException)
        {
            DeactivateOnIdle();
            throw new OrleansException("The catalog was changed elsewhere, and is being read again.");
        }
    }
}
