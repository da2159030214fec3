using FleetTwin.Contracts;
using FleetTwin.Lab.Simulation;

namespace FleetTwin.Silo.Demo;

/// <summary>A simulated pack of the demo.</summary>
internal sealed record DemoPack(PackId Id, PackSpec Spec);

/// <summary>The demo's packs and what goes wrong in them. The twins are told none of it.</summary>
internal static class DemoScenario
{
    public const string Model = "simulated-ev";

    // Coarse enough for days of history to go through the twins in seconds.
    public const double HistoryStepS = 30;

    public const double LiveStepS = 5;

    // Time for the twins to learn their cells and for the faults to develop. It ends at noon, when every pack is at work.
    public const double HistoryS = (2 * DayS) + (5 * 3600);

    private const double DayS = 86_400;

    public static IReadOnlyList<DemoPack> Packs { get; } =
    [
        Van(1),
        Van(2, new SimulatedFault(FaultKind.Leak, Cell: 41, AfterS: 1.1 * DayS, Size: 1 / 300.0, RampS: 0.3 * DayS)),
        Van(3),
        Van(4, new SimulatedFault(FaultKind.Resistance, Cell: 17, AfterS: 0.2 * DayS, Size: 0.35, RampS: 0.15 * DayS)),
        Rack(1),
        Rack(2, new SimulatedFault(FaultKind.Capacity, Cell: 30, AfterS: 1.1 * DayS, Size: 0.12, RampS: 0.3 * DayS)),
        Rack(3),
        Rack(4),
    ];

    public static IReadOnlyList<string> Fleets { get; } = [.. Packs.Select(pack => pack.Id.Fleet).Distinct()];

    private static DemoPack Van(int number, params SimulatedFault[] faults) => new(
        new PackId("simulated-vans", $"van-{number}"),
        new PackSpec { Duty = DutyKind.Ev, Cells = 96, Probes = 24, Seed = number, StepS = HistoryStepS, Faults = faults });

    private static DemoPack Rack(int number, params SimulatedFault[] faults) => new(
        new PackId("simulated-storage", $"rack-{number}"),
        new PackSpec { Duty = DutyKind.Storage, Cells = 48, Probes = 12, Seed = 100 + number, StepS = HistoryStepS, Faults = faults });
}
