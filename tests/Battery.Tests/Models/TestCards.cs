using FleetTwin.Battery.Models;
using FleetTwin.Battery.Models.Circuits;

namespace FleetTwin.Battery.Tests.Models;

internal static class TestCards
{
    public const string Paper = "paper";

    /// <summary>An NDC model of 2.5 Ah whose h has a pole at Vs = −0.02.</summary>
    public static ModelCard Ndc { get; } = new()
    {
        Name = Paper,
        Kind = ModelKinds.Ndc,
        CapacityAh = 2.5,
        Ndc = new NdcParameters { Cb = 5800, Cs = 3200, Rb = 0.03, Rs = 0.002, R1 = 0.008, C1 = 2300, Alpha = [0, 58.4, 0.8, -3.98, 16.92, 0.34], Gamma = [0.016, 0.05, 15, 0.012, 1.2] },
    };

    public static CellModel Model(string name) => CellModel.From(name == Paper ? new ModelFile(Ndc) : BuiltInModels.Get(name));
}
