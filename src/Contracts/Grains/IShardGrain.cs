using FleetTwin.Battery.Drift;
using FleetTwin.Contracts.Fleets;
using FleetTwin.Contracts.Packs;
using FleetTwin.Contracts.Telemetry;

namespace FleetTwin.Contracts.Grains;

/// <summary>A fixed share of the packs: their journal and their index. The key is the shard's number.</summary>
[Alias("shard")]
internal interface IShardGrain : IGrainWithIntegerKey
{
    /// <summary>Journals the messages in order, and returns for each the reason that it was refused, or null.</summary>
    Task<Refusal?[]> SubmitAsync(Submission[] messages);

    Task ConfigureAsync(PackId pack, PackSettings settings);

    Task ActAsync(PackId pack, PackAction action);

    Task DeleteAsync(PackId pack);

    /// <summary>Moves packs to the models that the catalog now gives them.</summary>
    Task RefreshModelsAsync();

    /// <summary>Sees that the shard runs, on the newest catalog and on the silo where it belongs.</summary>
    Task WakeAsync();

    Task RecordAsync(Rejection rejection);

    Task<FleetSummary> SummarizeAsync(Scope scope);

    Task<SourceSummary[]> ListSourcesAsync(Scope scope);

    Task<ShardPage<PackSummary>> ListPacksAsync(Scope scope, FleetQuery query);

    Task<ShardPage<FleetCell>> ListCellsAsync(Scope scope, FleetQuery query);

    Task<ShardPage<Alert>> ListAlertsAsync(Scope scope, AlertQuery query);

    Task<ShardPage<Rejection>> ListRejectionsAsync(Scope scope, ListQuery query);
}

/// <summary>One message's frames, in the form of <see cref="FrameCodec"/>.</summary>
/// <param name="CellCount">The number of voltages in each frame.</param>
internal sealed record Submission(PackId Pack, string Source, int CellCount, int FrameCount, byte[] Frames);

/// <summary>The fleets that a query covers (null for all), and the one pack name that it asks for, if any.</summary>
internal sealed record Scope(IReadOnlyList<string>? Fleets, string? Pack)
{
    public bool Covers(string? fleet, string? pack) => (Fleets is null || (fleet is not null && Fleets.Contains(fleet))) && (Pack is null || Pack == pack);
}

internal enum PackActionKind
{
    Acknowledge,
    Note,
    Resolve,
    ReplaceCell,
}

/// <summary>Something that an operator did, to an alert or to a cell.</summary>
internal sealed record PackAction(PackActionKind Kind, string? AlertId, int? Cell, string? Author, string? Note);
