using FleetTwin.Battery.Models;

namespace FleetTwin.Contracts.Models;

/// <summary>A model that packs can be given.</summary>
/// <param name="Fleet">The one fleet that may see and use it, or null for all.</param>
/// <param name="Sha256">The hash of its file.</param>
public sealed record ModelEntry(string Name, bool BuiltIn, string? Fleet, string Sha256, ModelCard Card);

/// <summary>What a user has set on a fleet.</summary>
/// <param name="Model">The model of the fleet's packs that name none.</param>
public sealed record FleetSettings(string? Model);
