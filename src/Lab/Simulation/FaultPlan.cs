using FleetTwin.Battery;

namespace FleetTwin.Lab.Simulation;

/// <summary>Injects faults written as text, such as <c>leak,pack=2,cell=7,at=3d,size=0.0005</c>. The seed picks what the text leaves out.</summary>
internal static class FaultPlan
{
    private const string Example = "Write a fault like leak or leak,pack=2,cell=7,at=3d,size=0.0005,ramp=6h.";

    // A fault with no time begins in this part of the run, so that the twin has time both to learn and to find it.
    private const double EarliestShare = 0.3;
    private const double LatestShare = 0.5;

    // Two faults in one cell give one alert, so a drawn cell is a healthy one, unless this many draws find none.
    private const int MaxRedraws = 100;

    private static readonly string[] Keys = ["pack", "cell", "at", "size", "ramp"];

    public static void Inject(SimulatedFleet fleet, IEnumerable<string> faults, Playback playback)
    {
        // The packs' seeds come from the fleet's own, so the faults take another stream.
        var random = new SeededRandom(~fleet.Spec.Seed);
        foreach (var text in faults)
        {
            var parts = text.Split(',', StringSplitOptions.TrimEntries);
            var kind = ParseKind(parts[0]);
            var fields = ParseFields(parts[1..], text);
            var (pack, cell) = Place();
            for (var draw = 0; draw < MaxRedraws && fleet.Packs[pack - 1].Faults.Any(fault => fault.Cell == cell); draw++)
            {
                (pack, cell) = Place();
            }

            var afterS = Duration("at") ?? Math.Round(playback.DurationS * random.Between(EarliestShare, LatestShare));
            if (afterS > playback.DurationS && !playback.Live)
            {
                throw new BadInputException($"The fault \"{text}\" begins after the run's end at {playback.DurationS} s. Move it, or lengthen the run.");
            }

            var size = fields.TryGetValue("size", out var given) ? SimulationInput.ParseNumber($"The size in \"{text}\"", given) : SimulatedFault.SizesOf(kind).Usual;
            fleet.Packs[pack - 1].Inject(new SimulatedFault(kind, cell, afterS, size, Duration("ramp") ?? 0));

            (int Pack, int Cell) Place() => (Position("pack", fleet.Packs.Count), Position("cell", fleet.Spec.Cells));

            double? Duration(string key) => fields.TryGetValue(key, out var value) ? SimulationInput.ParseDuration($"\"{key}\" in \"{text}\"", value) : null;

            int Position(string key, int count) =>
                !fields.TryGetValue(key, out var value) ? 1 + random.Below(count)
                : int.TryParse(value, out var number) && number >= 1 && number <= count ? number
                : throw new BadInputException($"The fault \"{text}\" names {key} \"{value}\". Use a number from 1 to {count}.");
        }
    }

    private static FaultKind ParseKind(string name) =>
        name.All(char.IsAsciiLetter) && Enum.TryParse<FaultKind>(name, ignoreCase: true, out var kind)
            ? kind
            : throw new BadInputException($"\"{name}\" is not a kind of fault. The kinds are {string.Join(", ", Enum.GetNames<FaultKind>()).ToLowerInvariant()}. {Example}");

    private static Dictionary<string, string> ParseFields(string[] parts, string text)
    {
        var fields = new Dictionary<string, string>();
        foreach (var part in parts)
        {
            if (part.Split('=', StringSplitOptions.TrimEntries) is not [var key, var value] || !Keys.Contains(key) || !fields.TryAdd(key, value))
            {
                throw new BadInputException($"The fault \"{text}\" has \"{part}\", which is unknown or given twice. {Example}");
            }
        }

        return fields;
    }
}
