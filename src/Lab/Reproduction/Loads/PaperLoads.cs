using FleetTwin.Battery.Spmt;
using FleetTwin.Lab.Dfn;
using FleetTwin.Lab.Logs;

namespace FleetTwin.Lab.Reproduction.Loads;

/// <summary>The loads of the paper's simulation study.</summary>
internal sealed record PaperLoads(IReadOnlyList<Load> Training, IReadOnlyList<Load> Test)
{
    public const double PeakCRate = 10;
    public const double AmbientC = 25;

    /// <summary>With the published speed schedules in the folder, or without one with generated traffic.</summary>
    public static PaperLoads From(string? driveCycleFolder)
    {
        return new(
            [.. Discharges(0.2, 1, 2, 4, 6, 8, 10), Driving(SpeedSchedule.Us06), Driving(SpeedSchedule.La92)],
            [.. Discharges(0.5, 3, 5, 7, 9), Driving(SpeedSchedule.Udds), Driving(SpeedSchedule.Sc03)]);

        static IEnumerable<Load> Discharges(params double[] cRates) => cRates.Select(Load.Discharge);

        Load Driving(SpeedSchedule schedule) =>
            Load.Driving(schedule.Name, driveCycleFolder is null ? schedule.Generate() : schedule.Read(driveCycleFolder), PeakCRate);
    }

    /// <summary>The DFN's log of a cell under a load, from full to the cut-off.</summary>
    public static MeasurementLog Simulate(ElectrochemicalCell cell, Load load, CancellationToken cancellation) =>
        new DfnRun(cell, Soc: 1, AmbientC).Log(load.Name, load.CRateAt, cancellation);
}
