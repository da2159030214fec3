namespace FleetTwin.Battery.Models;

/// <summary>The names of the kinds of model.</summary>
public static class ModelKinds
{
    public const string Twin = "twin";
    public const string Ndc = "ndc";
    public const string NdcNet1 = "ndcnet-1";
    public const string NdcNet2 = "ndcnet-2";
    public const string AgingAwareNdcNet1 = "aa-ndcnet-1";
    public const string Spmt = "spmt";
    public const string SpmtNet1 = "spmtnet-1";
    public const string SpmtNet2 = "spmtnet-2";

    public static IReadOnlyList<string> All { get; } = [Twin, Ndc, NdcNet1, NdcNet2, AgingAwareNdcNet1, Spmt, SpmtNet1, SpmtNet2];

    /// <summary>Whether the kind is built on the electrochemical model, which the live twin does not run.</summary>
    public static bool IsSpmt(string kind) => kind is Spmt or SpmtNet1 or SpmtNet2;

    /// <summary>AA-NDCNet-1 keeps the new cell's circuit and leaves aging to its net; every other kind shrinks the capacity.</summary>
    internal static bool SohScalesCapacity(string kind) => kind != AgingAwareNdcNet1;

    /// <summary>What the kind's net predicts; null if it has none.</summary>
    internal static NetOutput? OutputOf(string kind) => kind switch
    {
        Ndc or Spmt => null,
        NdcNet2 or SpmtNet2 => NetOutput.Voltage,
        _ => NetOutput.Residual,
    };
}
