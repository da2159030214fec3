using FleetTwin.Battery.Models;

namespace FleetTwin.Lab.Learning;

/// <summary>Fits a <see cref="FieldCircuit"/> to samples by Levenberg-Marquardt, with a Cauchy loss so that bad readings have little say.</summary>
internal sealed class FieldFit(Stretches stretches, int sampleCount)
{
    // What a good model misses. Errors past the loss's scale count less and less.
    private const double ReadingSigmaV = 0.01;
    private const double LossScaleV = 0.03;

    private const int StartSocSteps = 50;
    private const double InitialDamping = 1e-3;
    private const double MinDamping = 1e-7;
    private const double MaxDamping = 1e3;
    private const double ConvergedShare = 1e-3;

    // No parameter moves further in one step: a factor of e in a resistance, or the whole range of SoC.
    private const double MaxStep = 1;

    public Sample[] Samples { get; } = stretches.Thinned(sampleCount);

    /// <summary>A typical cell of this chemistry and capacity, with each stretch started at the SoC that suits its voltages.</summary>
    public FieldCircuit Start(CellModel chemistry, double capacityAh)
    {
        var parameters = FieldPriors.Initial(capacityAh, stretches);
        var fromEmpty = new FieldCircuit(chemistry, stretches, [.. parameters]);
        foreach (var stretch in Samples.GroupBy(sample => sample.Stretch))
        {
            var readings = stretch.Select(sample => (Soc: fromEmpty.Surface(sample), Ocv: sample.Point.Voltage - fromEmpty.Overpotential(sample), sample.Weight)).ToList();
            parameters[FieldCircuit.StartSoc + stretch.Key] = Enumerable.Range(0, StartSocSteps + 1)
                .Select(step => (double)step / StartSocSteps)
                .MinBy(start => readings.Sum(reading => reading.Weight * Math.Abs(reading.Ocv - chemistry.Ocv(start + reading.Soc))));
        }

        return fromEmpty.With(parameters);
    }

    public (FieldCircuit Circuit, double Cost) Improve(FieldCircuit circuit, Func<int, bool> isFree, int maxSteps)
    {
        var cost = Cost(circuit, null);
        var damping = InitialDamping;
        for (var steps = 0; steps < maxSteps; steps++)
        {
            var equations = new NormalEquations(circuit.Parameters.Length);
            Cost(circuit, equations);
            var before = cost;
            for (; damping < MaxDamping && cost == before; damping *= 10)
            {
                var trial = Moved(circuit, equations.Solve(damping, isFree));
                (circuit, cost) = Cost(trial, null) is var trialCost && trialCost < cost ? (trial, trialCost) : (circuit, cost);
            }

            damping = Math.Max(damping / 100, MinDamping);
            if (before - cost <= ConvergedShare * cost)
            {
                break;
            }
        }

        return (circuit, cost);
    }

    /// <summary>Measured less modelled voltage at each sample.</summary>
    public double[] Residuals(FieldCircuit circuit) => [.. Samples.Zip(circuit.HysteresisAlong(Samples), (sample, hysteresis) => sample.Point.Voltage - circuit.Voltage(sample, hysteresis))];

    private static FieldCircuit Moved(FieldCircuit circuit, double[] step)
    {
        var parameters = circuit.Parameters.ToArray();
        return circuit.With([.. parameters.Zip(step, (value, change) => value + Math.Clamp(change, -MaxStep, MaxStep))]);
    }

    private double Cost(FieldCircuit circuit, NormalEquations? equations)
    {
        const double Variance = ReadingSigmaV * ReadingSigmaV;
        var gradient = new Gradient();
        var hysteresis = circuit.HysteresisAlong(Samples);
        var cost = 0.0;
        for (var i = 0; i < Samples.Length; i++)
        {
            ref readonly var sample = ref Samples[i];
            var residual = sample.Point.Voltage - circuit.Voltage(sample, hysteresis[i], equations is null ? null : gradient);
            var excess = 1 + (residual * residual / (LossScaleV * LossScaleV));
            cost += sample.Weight * LossScaleV * LossScaleV / Variance * Math.Log(excess);
            equations?.Add(gradient, residual, sample.Weight / (Variance * excess));
        }

        FieldPriors.Visit(circuit, stretches, gradient, (residual, sigma) =>
        {
            cost += residual * residual / (sigma * sigma);
            equations?.Add(gradient, residual, 1 / (sigma * sigma));
            gradient.Clear();
        });
        return cost;
    }
}
