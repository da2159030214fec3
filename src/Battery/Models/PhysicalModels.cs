using FleetTwin.Battery.Models.Circuits;

namespace FleetTwin.Battery.Models;

/// <summary>Finds the physics of a card of any kind.</summary>
internal static class PhysicalModels
{
    /// <param name="source">What to call the model in a message.</param>
    public static IPhysicalModel Of(ModelCard card, string source) =>
        card.Spmt is null ? Circuit.Of(card) : throw new BadInputException($"{source}: this program cannot run the SPMT kinds.");
}
