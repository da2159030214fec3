using FleetTwin.Battery.Twins;

namespace FleetTwin.Lab.Simulation;

/// <summary>A string of simulated cells at work under a BMS, as its sensors report it. The same spec gives the same frames.</summary>
internal sealed class SimulatedPack
{
    // The BMS keeps clear of the cell's own limits by more than its sensors' errors.
    private const double FloorV = 3.0;
    private const double CeilingV = 4.17;

    // A demand that is cut below this current has met a full or an empty cell.
    private const double CutOffA = SimulatedCell.NominalCapacityAh / 30;

    private const double InitialSocSigma = 0.004;
    private const double PlacementSigmaK = 0.5;

    // The gauge counts charge, and is set right from the cells this often.
    private const double GaugeIntervalS = 6 * 3600;

    private readonly SimulatedCell[] cells;
    private readonly SimulatedBms bms;
    private readonly PackSensors sensors;
    private readonly IDuty duty;
    private readonly double meanAmbientC;
    private readonly double dailySwingK;
    private readonly List<SimulatedFault> faults = [];
    private readonly List<double> appliedSizes = [];
    private long frames;
    private double stepS;
    private (long Frames, double ElapsedS) stepSince = (1, 0);
    private double gaugeSoc;
    private double gaugeCapacityAh;
    private double gaugeDueS;
    private double meanVoltage;
    private bool refused;

    public SimulatedPack(PackSpec spec)
    {
        spec.Validate();
        Spec = spec;
        stepS = spec.StepS;
        var random = new SeededRandom(spec.Seed);
        var outdoors = spec.Duty == DutyKind.Ev;
        var (drawnAmbientC, drawnSoh, soc) = (outdoors ? random.Between(14, 26) : random.Between(22, 26), random.Between(0.9, 1), random.Between(0.55, 0.9));
        meanAmbientC = spec.AmbientC ?? drawnAmbientC;
        dailySwingK = outdoors ? 5 : 1;
        duty = outdoors ? new EvDuty(random.Fork()) : new StorageDuty(random.Fork());
        cells = new SimulatedCell[spec.Cells];
        for (var index = 0; index < cells.Length; index++)
        {
            var hotSpotK = random.Gaussian(PlacementSigmaK);
            var cellSoc = soc + random.Gaussian(InitialSocSigma);
            cells[index] = new SimulatedCell(CellTraits.Draw(random), spec.StepS, cellSoc, AmbientC + hotSpotK, spec.Soh ?? drawnSoh) { HotSpotK = hotSpotK };
        }

        meanVoltage = cells.Average(cell => cell.Voltage);
        bms = new SimulatedBms(cells, FloorV, CeilingV);
        sensors = new PackSensors(cells, spec.Probes ?? spec.Cells, random.Fork());
        foreach (var fault in spec.Faults)
        {
            Inject(fault);
        }
    }

    public PackSpec Spec { get; }

    public IReadOnlyList<SimulatedFault> Faults => faults;

    /// <summary>The time from the first frame to the latest.</summary>
    public double ElapsedS => stepSince.ElapsedS + (Math.Max(0, frames - stepSince.Frames) * stepS);

    /// <summary>The time of the frame that <see cref="Next"/> will give.</summary>
    public double NextTimeS => Spec.StartTimeS + (stepSince.ElapsedS + ((frames + 1 - stepSince.Frames) * stepS));

    /// <summary>Charge delivered so far, over the nominal capacity.</summary>
    public double Cycles { get; private set; }

    /// <summary>Time spent so far above C/30, in either direction.</summary>
    public double LoadTimeS { get; private set; }

    private double Hour => (Spec.StartHour + (ElapsedS / 3600)) % 24;

    // The day is warmest at 15:00.
    private double AmbientC => meanAmbientC + (dailySwingK * Math.Cos((Hour - 15) * Math.Tau / 24));

    /// <summary>Adds a fault. One whose time has passed takes effect at the next frame.</summary>
    public void Inject(SimulatedFault fault)
    {
        fault.Validate(cells.Length);
        faults.Add(fault);
        appliedSizes.Add(0);
    }

    /// <summary>Sets the time between frames, from the next one on.</summary>
    public void ChangeStep(double newStepS)
    {
        (Spec with { StepS = newStepS }).Validate();
        stepSince = (Math.Max(1, frames), ElapsedS);
        stepS = newStepS;
        Array.ForEach(cells, cell => cell.SetStep(stepS));
    }

    /// <summary>The first frame shows the pack at rest, and each later one is a step on.</summary>
    public Frame Next()
    {
        var timeS = NextTimeS;
        var first = frames++ == 0;
        GrowFaults();
        var currentA = first ? 0 : ChooseCurrent();
        var balancing = Spec.Balancing ? bms.ChooseBalancing(currentA) : null;
        if (!first)
        {
            Advance(currentA, balancing);
        }

        return new Frame(timeS, sensors.ReadCurrent(currentA), sensors.ReadVoltages(), sensors.ReadTemperatures(), balancing);
    }

    /// <summary>A cell as it really is at the latest frame.</summary>
    public CellTruth Truth(int cellIndex)
    {
        var cell = cells[cellIndex];
        var capacityAh = cell.CapacityAh;
        return new CellTruth(cellIndex + 1, cell.Soc, capacityAh / SimulatedCell.NominalCapacityAh, capacityAh, cell.ResistanceFactor, cell.Voltage, cell.TemperatureC);
    }

    private double ChooseCurrent()
    {
        if (ElapsedS >= gaugeDueS)
        {
            (gaugeSoc, gaugeCapacityAh) = (cells.Min(cell => cell.Soc), cells.Min(cell => cell.CapacityAh));
            gaugeDueS = ElapsedS + GaugeIntervalS;
        }

        var demandA = duty.DemandA(new DutyContext(stepS, Hour, gaugeSoc, Math.Max(meanVoltage, FloorV), refused));
        var currentA = bms.Allow(demandA);
        refused = Math.Abs(currentA) < Math.Min(CutOffA, Math.Abs(demandA));
        return currentA;
    }

    private void Advance(double currentA, bool[]? balancing)
    {
        var (ambientC, sumV) = (AmbientC, 0.0);
        for (var index = 0; index < cells.Length; index++)
        {
            cells[index].Advance(currentA + SimulatedBms.BalancingCurrent(balancing?[index] == true), ambientC);
            sumV += cells[index].Voltage;
        }

        var chargeAh = currentA * stepS / 3600;
        meanVoltage = sumV / cells.Length;
        gaugeSoc += chargeAh / gaugeCapacityAh;
        Cycles += Math.Max(0, -chargeAh) / SimulatedCell.NominalCapacityAh;
        LoadTimeS += Math.Abs(currentA) > CutOffA ? stepS : 0;
    }

    private void GrowFaults()
    {
        for (var index = 0; index < faults.Count; index++)
        {
            var size = faults[index].SizeAt(ElapsedS);
            if (size != appliedSizes[index])
            {
                Grow(faults[index], appliedSizes[index], size);
                appliedSizes[index] = size;
            }
        }
    }

    private void Grow(SimulatedFault fault, double from, double to)
    {
        var cell = cells[fault.Cell - 1];
        switch (fault.Kind)
        {
            case FaultKind.Leak:
                cell.LeakA += (to - from) * SimulatedCell.NominalCapacityAh;
                break;
            case FaultKind.Resistance:
                cell.ResistanceFault *= (1 + to) / (1 + from);
                break;
            case FaultKind.Capacity:
                cell.LoseActiveMaterial(1 - ((1 - to) / (1 - from)));
                break;
            case FaultKind.Imbalance:
                cell.ShiftSoc(from - to);
                break;
            case FaultKind.Sensor:
                sensors.AddVoltageOffset(fault.Cell - 1, to - from);
                break;
            case FaultKind.Overheating:
                cell.HotSpotK += to - from;
                break;
        }
    }
}
