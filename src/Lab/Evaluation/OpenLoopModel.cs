using FleetTwin.Battery.Models;

namespace FleetTwin.Lab.Evaluation;

/// <summary>Receives one simulated row.</summary>
internal delegate void RowVisitor(int row, double physicsVoltage, in Signals signals);

/// <summary>Predicted voltages, one for each row of a log; NaN where no run covers the row.</summary>
internal sealed class OpenLoopTrace(int rows)
{
    public double[] PhysicsVoltage { get; } = [.. Enumerable.Repeat(double.NaN, rows)];

    public double[] Voltage { get; } = [.. Enumerable.Repeat(double.NaN, rows)];

    public double[] Trust { get; } = new double[rows];
}

/// <summary>A model of any kind, run on current and temperature alone.</summary>
internal sealed class OpenLoopModel
{
    // A rested cell may be found this far past empty or full, since a sibling may have been charged a little higher.
    // Under load the reading is less sure, and full is the likelier answer.
    private const double MinStartSoc = -0.05;
    private const double MaxRestedStartSoc = 1.05;
    private const int Bisections = 32;

    private readonly Hybrid hybrid;
    private readonly bool sohScalesCapacity;

    public OpenLoopModel(ModelFile file)
    {
        Card = file.Card;
        Physics = PhysicalModels.Of(Card, Card.Name);
        hybrid = file.HybridOver(Physics);
        sohScalesCapacity = ModelKinds.SohScalesCapacity(Card.Kind);
    }

    public ModelCard Card { get; }

    public IPhysicalModel Physics { get; }

    /// <summary>The rest voltage of a full cell.</summary>
    public double FullVoltage => Physics.Start(1, 1, double.NaN).Step(0, 0, double.NaN, new float[Signals.MaxCount]);

    /// <summary>At SoC 1 if the run is known to start full, else at the SoC where the physics gives the first row's voltage.</summary>
    public RunStart StartOf(Run run)
    {
        if (run.StartsFull)
        {
            return new RunStart(1 - (run.LeadInAh / (Card.CapacityAh * (sohScalesCapacity ? run.Soh : 1))), run.Soh);
        }

        var signals = default(Signals);
        double currentA = run.Log.CurrentA[run.First], temperatureC = run.Log.TemperatureC[run.First];
        double low = MinStartSoc, high = run.StartsRested(Card.CapacityAh) ? MaxRestedStartSoc : 1;
        for (var i = 0; i < Bisections; i++)
        {
            var soc = (low + high) / 2;
            var voltage = Physics.Start(soc, run.Soh, temperatureC).Step(currentA, run.FirstStepS, temperatureC, signals);
            (low, high) = voltage < run.Log.Voltage[run.First] ? (soc, high) : (low, soc);
        }

        return new RunStart((low + high) / 2, run.Soh);
    }

    /// <summary>Steps the physics through a run, and shows each row from the first scored one on.</summary>
    public void Simulate(Run run, RunStart start, RowVisitor visit)
    {
        var log = run.Log;
        var cell = Physics.Start(start.Soc, start.Soh, log.TemperatureC[run.First]);
        var signals = default(Signals);
        for (var row = run.First; row < run.End; row++)
        {
            var voltage = cell.Step(log.CurrentA[row], run.StepS(row), log.TemperatureC[row], signals);
            if (row >= run.FirstScored)
            {
                visit(row, voltage, signals);
            }
        }
    }

    public void Predict(Run run, RunStart start, OpenLoopTrace trace) => Simulate(run, start, (row, physicsVoltage, in signals) => Record(trace, row, physicsVoltage, signals));

    /// <summary>Applies the net to a simulated row.</summary>
    public void Record(OpenLoopTrace trace, int row, double physicsVoltage, in Signals signals)
    {
        trace.PhysicsVoltage[row] = physicsVoltage;
        trace.Trust[row] = hybrid.Trust(signals);
        trace.Voltage[row] = hybrid.Voltage(signals, physicsVoltage, trace.Trust[row]);
    }
}
