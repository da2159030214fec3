using FleetTwin.Battery;
using FleetTwin.Battery.Twins;
using FleetTwin.Lab.Simulation;

namespace FleetTwin.Lab.Tests.Simulation;

public sealed class SimulatedPackTests
{
    private const double Day = 86_400;

    private static readonly PackSpec Small = new() { Cells = 6, StepS = 30, Seed = 5 };

    [Fact]
    public void The_seed_alone_decides_the_readings()
    {
        Assert.Equal(Readings(Small), Readings(Small with { StartTimeS = 1.7e9 }));
        Assert.NotEqual(Readings(Small), Readings(Small with { Seed = 6 }));

        static float[] Readings(PackSpec spec) => [.. Run(new SimulatedPack(spec), Day).SelectMany(frame => frame.Voltages.Append((float)frame.CurrentA))];
    }

    [Fact]
    public void After_a_change_of_step_time_and_charge_still_agree()
    {
        var pack = new SimulatedPack(Small with { Duty = DutyKind.Storage, StartHour = 11 });
        var coarse = Enumerable.Range(0, 3).Select(_ => pack.Next().TimeS).ToList();
        var before = pack.Truth(0);

        pack.ChangeStep(5);
        var fine = Enumerable.Range(0, 360).Select(_ => pack.Next()).ToList();

        Assert.Equal([0, 30, 60, 65, 70], coarse.Concat(fine.Take(2).Select(frame => frame.TimeS)));
        Assert.Equal(1, (pack.Truth(0).Soc - before.Soc) * before.CapacityAh / fine.Sum(frame => frame.CurrentA * 5 / 3600), 0.03);
    }

    [Theory]
    [InlineData("Ev", 1, 45, 1)]
    [InlineData("Ev", 10, 0, 0.7)]
    [InlineData("Ev", 60, 20, 1)]
    [InlineData("Storage", 60, 0, 0.6)]
    [InlineData("Storage", 5, 25, 1)]
    public void The_bms_keeps_healthy_cells_inside_their_limits_while_they_work(string duty, double stepS, double ambientC, double soh)
    {
        var pack = new SimulatedPack(Small with { Duty = Enum.Parse<DutyKind>(duty), StepS = stepS, AmbientC = ambientC, Soh = soh });

        var frames = Run(pack, 3 * Day);

        Assert.InRange(frames.Min(frame => frame.Voltages.Min()), 2.99, 3.6);
        Assert.InRange(frames.Max(frame => frame.Voltages.Max()), 4.0, 4.18);
        Assert.InRange(frames.Max(frame => frame.Temperatures.Max()), ambientC, 54);
        Assert.InRange(pack.Cycles, 1.5, 5);
    }

    [Fact]
    public void Readings_are_quantised_and_near_the_truth()
    {
        var pack = new SimulatedPack(Small with { Probes = 2 });

        var frame = Run(pack, 3600)[^1];

        Assert.Equal(2, frame.Temperatures.Length);
        Assert.All(frame.Voltages, (voltage, index) =>
        {
            Assert.Equal((float)Math.Round(voltage, 3), voltage);
            Assert.Equal(pack.Truth(index).Voltage, voltage, 0.006);
        });
    }

    [Fact]
    public void Cells_age_with_use()
    {
        var pack = new SimulatedPack(Small with { Cells = 1, StepS = 60, Soh = 1 });
        var before = pack.Truth(0);

        Run(pack, 100 * Day);

        Assert.InRange(before.Soh - pack.Truth(0).Soh, 0.008, 0.025);
        Assert.InRange(pack.Truth(0).ResistanceFactor / before.ResistanceFactor, 1.015, 1.05);
    }

    [Fact]
    public void Each_fault_has_its_stated_size()
    {
        // Two hours at night, so that the pack rests and the two runs carry the same current.
        var spec = Small with { Duty = DutyKind.Storage, StartHour = 23, Soh = 1 };
        var (healthy, faulty) = (new SimulatedPack(spec), new SimulatedPack(spec with
        {
            Faults =
            [
                new(FaultKind.Leak, 1, AfterS: 3600, Size: 0.01),
                new(FaultKind.Resistance, 2, 0, 0.4, RampS: 4 * 3600),
                new(FaultKind.Capacity, 3, 0, 0.05, RampS: 600),
                new(FaultKind.Imbalance, 4, 60, 0.08),
                new(FaultKind.Sensor, 5, 60, -0.04),
                new(FaultKind.Overheating, 6, 0, 15),
            ],
        }));

        var (healthyFrame, faultyFrame) = (Run(healthy, 7200)[^1], Run(faulty, 7200)[^1]);

        Assert.Equal(0.0105, healthy.Truth(0).Soc - faulty.Truth(0).Soc, 0.001);
        Assert.Equal(1.2, faulty.Truth(1).ResistanceFactor / healthy.Truth(1).ResistanceFactor, 1e-6);
        Assert.Equal(0.95, faulty.Truth(2).CapacityAh / healthy.Truth(2).CapacityAh, 1e-4);
        Assert.Equal(0.08, healthy.Truth(3).Soc - faulty.Truth(3).Soc, 1e-4);
        Assert.Equal(-0.04, faultyFrame.Voltages[4] - healthyFrame.Voltages[4], 1e-4);
        Assert.Equal(healthy.Truth(4), faulty.Truth(4));
        Assert.Equal(15, faultyFrame.Temperatures[5] - healthyFrame.Temperatures[5], 0.2);
    }

    [Fact]
    public void The_worst_faults_leave_every_reading_finite()
    {
        var faults = Enum.GetValues<FaultKind>().Select(kind => new SimulatedFault(kind, 1, 600, SimulatedFault.SizesOf(kind).Max));
        var pack = new SimulatedPack(Small with { Faults = [.. faults] });

        var frames = Run(pack, 5 * Day);

        Assert.True(frames.All(frame => double.IsFinite(frame.CurrentA + frame.Voltages.Sum() + frame.Temperatures.Sum())));
        Assert.InRange(pack.Truth(0).Voltage, 0, 2.5);
    }

    [Fact]
    public void Balancing_drains_the_high_cell_and_says_so()
    {
        var pack = new SimulatedPack(Small with { Balancing = true, Faults = [new(FaultKind.Imbalance, 2, 0, -0.04)] });

        var frames = Run(pack, 10 * Day);

        Assert.Contains(frames, frame => frame.Balancing is [false, true, ..]);
        Assert.InRange(pack.Truth(1).Voltage - pack.Truth(0).Voltage, -0.02, 0.02);
    }

    [Fact]
    public void A_written_fault_takes_what_is_given_and_draws_the_rest()
    {
        var fleet = new SimulatedFleet("test", 3, Small);

        FaultPlan.Inject(fleet, ["leak, pack=2,cell=4,at=1.5h,size=5e-4,ramp=10m", "Sensor"], new Playback(Day));

        Assert.Contains(new SimulatedFault(FaultKind.Leak, 4, 5400, 0.0005, 600), fleet.Packs[1].Faults);
        Assert.InRange(fleet.Truth().Faults.Single(fault => fault.Kind == FaultKind.Sensor).TestTimeS, 0.3 * Day, 0.5 * Day);
    }

    [Theory]
    [InlineData("rust", "not a kind of fault")]
    [InlineData("1", "not a kind of fault")]
    [InlineData("", "not a kind of fault")]
    [InlineData("leak,cell=7", "from 1 to 6")]
    [InlineData("leak,pack=0", "from 1 to 3")]
    [InlineData("leak,size=NaN", "not a number")]
    [InlineData("capacity,size=5", "from 0 to 0.8")]
    [InlineData("leak,at=soon", "not a length of time")]
    [InlineData("leak,at=2d", "after the run's end")]
    [InlineData("leak,colour=red", "unknown or given twice")]
    [InlineData("leak,cell=1,cell=2", "unknown or given twice")]
    public void A_bad_fault_is_refused_with_the_reason(string text, string reason)
    {
        var error = Assert.Throws<BadInputException>(() => FaultPlan.Inject(new SimulatedFleet("test", 3, Small), [text], new Playback(Day)));

        Assert.Contains(reason, error.Message, StringComparison.Ordinal);
    }

    private static List<Frame> Run(SimulatedPack pack, double durationS) =>
        [.. Enumerable.Range(0, (int)(durationS / pack.Spec.StepS) + 1).Select(_ => pack.Next())];
}
