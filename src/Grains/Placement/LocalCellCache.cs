using System.Diagnostics.CodeAnalysis;
using FleetTwin.Grains.Cells;
using Orleans.Configuration;
using Orleans.Runtime.GrainDirectory;

namespace FleetTwin.Grains.Placement;

/// <summary>Orleans' cache of where grains are, but with no entry for a cell: that is always here. An entry would cost 350 bytes, and a lookup with every call.</summary>
internal sealed class LocalCellCache(ILocalSiloDetails silo, IServiceProvider services) : IGrainDirectoryCache, IAsyncDisposable
{
    private static readonly GrainType Cell = GrainType.Create(CellGrain.TypeName);

    private readonly GrainAddress here = new() { SiloAddress = silo.SiloAddress };
    private readonly IGrainDirectoryCache others = GrainDirectoryCacheFactory.CreateGrainDirectoryCache(services, new GrainDirectoryOptions());

    public IEnumerable<(GrainAddress ActivationAddress, int Version)> KeyValues => others.KeyValues;

    public bool LookUp(GrainId key, [NotNullWhen(true)] out GrainAddress? result, out int version)
    {
        (result, version) = (here, 0);
        return key.Type == Cell || others.LookUp(key, out result, out version);
    }

    public void AddOrUpdate(GrainAddress value, int version) => others.AddOrUpdate(value, version);

    public bool Remove(GrainId key) => others.Remove(key);

    public bool Remove(GrainAddress key) => others.Remove(key);

    public void Clear() => others.Clear();

    public ValueTask DisposeAsync() => (others as IAsyncDisposable)?.DisposeAsync() ?? ValueTask.CompletedTask;
}
