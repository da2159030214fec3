using FleetTwin.Battery.Models.Circuits;
using FleetTwin.Battery.Spmt;

namespace FleetTwin.Battery.Models;

/// <summary>Finds the physics of a card of any kind.</summary>
internal static class PhysicalModels
{
    /// <param name="source">What to call the model in a message.</param>
    public static IPhysicalModel Of(ModelCard card, string source) =>
        card.Spmt is { } parameters ? SpmtPhysics.From(parameters, source) : Circuit.Of(card);
}
