using FleetTwin.Contracts;
using FleetTwin.Contracts.Models;

namespace FleetTwin.Dashboard.Models;

/// <summary>Learns a model from a pack's stored history, with the client's rights, and gives it to the pack.</summary>
internal delegate Task<ModelEntry> ModelLearner(FleetClient client, PackId pack);
