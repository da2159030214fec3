using FleetTwin.Battery.Twins;

namespace FleetTwin.Battery.Models;

/// <summary>Chooses a built-in model for a pack of which only some cell voltages are known.</summary>
internal static class ChemistryGuess
{
    /// <summary>For a pack that has shown no voltage yet: most packs are nickel-based.</summary>
    public const string Default = "samsung-30t";

    /// <summary>No charger takes a whole pack this far past its cells' limit.</summary>
    public const double RuledOutAboveLimitV = 0.2;

    private const int SocSteps = 200;

    // Load, hysteresis and the differences within a family put a reading this far from the model's OCV.
    private const double SpreadV = 0.04;

    private static readonly Lazy<IReadOnlyList<CellModel>> References = new(() => [CellModel.From(BuiltInModels.Get(Default)), CellModel.From(BuiltInModels.Get("a123-lfp"))]);

    /// <summary>One built-in for each family of cells: those whose OCV was measured on both charge and discharge.</summary>
    public static IReadOnlyList<CellModel> Chemistries => References.Value;

    /// <summary>Readings outside this range come from a BMS that is starting or offline, not from a working cell.</summary>
    public static bool IsCellVoltage(double volts) => volts is >= 1.5 and <= 4.6;

    /// <summary>
    /// The name of the built-in whose cells are most often at the frames' voltages. A nearly empty nickel-based pack looks like LFP,
    /// so a guess is revised once the pack rises above its voltage limit. Nothing else revises it, so it cannot flap.
    /// </summary>
    /// <param name="current">The guess so far. Pass null until a frame has <see cref="HasCellVoltage"/>.</param>
    public static string For(IReadOnlyList<Frame> frames, string? current)
    {
        if (frames.LastOrDefault(HasCellVoltage) is not { } frame)
        {
            return current ?? Default;
        }

        var valid = Array.FindAll(frame.Voltages, volts => IsCellVoltage(volts));
        var ceilingV = Chemistries.FirstOrDefault(model => model.Card.Name == current)?.Limits.MaxVoltage + RuledOutAboveLimitV;
        if (current is not null && valid.Count(volts => volts > ceilingV) <= valid.Length / 2)
        {
            return current;
        }

        Array.Sort(valid);
        var medianV = valid[valid.Length / 2];
        var candidates = Chemistries.Where(model => current is null || medianV <= model.Limits.MaxVoltage + RuledOutAboveLimitV);
        return candidates.MaxBy(model => Likelihood(model, medianV))?.Card.Name ?? current ?? Default;
    }

    public static bool HasCellVoltage(Frame frame) => Array.Exists(frame.Voltages, volts => IsCellVoltage(volts));

    // The share of SoC at which the model has about this voltage. Heavy tails make the nearest model win where none has it.
    private static double Likelihood(CellModel model, double volts) =>
        Enumerable.Range(0, SocSteps + 1).Sum(step => Math.Pow(1 + Math.Pow((model.Ocv((double)step / SocSteps) - volts) / SpreadV, 2), -2));
}
