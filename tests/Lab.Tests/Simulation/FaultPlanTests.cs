using FleetTwin.Lab.Simulation;

namespace FleetTwin.Lab.Tests.Simulation;

public sealed class FaultPlanTests
{
    [Fact]
    public void Drawn_faults_go_to_different_cells_and_named_ones_where_they_are_told()
    {
        var fleet = new SimulatedFleet("test", 1, new PackSpec { Cells = 6 });

        FaultPlan.Inject(fleet, [.. Enumerable.Repeat("leak", 6), "sensor,cell=2"], new Playback(DurationS: 3600));

        Assert.Equal([1, 2, 2, 3, 4, 5, 6], fleet.Packs[0].Faults.Select(fault => fault.Cell).Order());
    }
}
