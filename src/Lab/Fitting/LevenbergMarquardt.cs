using MathNet.Numerics.LinearAlgebra;

namespace FleetTwin.Lab.Fitting;

/// <summary>JᵀJ and Jᵀr of a least-squares problem, summed from rows that each touch few parameters.</summary>
internal sealed class NormalEquations(int size)
{
    private readonly double[] _curvature = new double[size * size];
    private readonly int[] _rowParameters = new int[size];
    private readonly double[] _rowDerivatives = new double[size];
    private int _rowLength;

    public double[] Gradient { get; } = new double[size];

    /// <summary>A product is stored once, under the order in which its row named the two parameters.</summary>
    public double Curvature(int i, int j) => i == j ? _curvature[(i * size) + i] : _curvature[(i * size) + j] + _curvature[(j * size) + i];

    /// <summary>Adds an entry to the open row. A row names each parameter at most once.</summary>
    public void Derivative(int parameter, double value)
    {
        if (value != 0)
        {
            _rowParameters[_rowLength] = parameter;
            _rowDerivatives[_rowLength++] = value;
        }
    }

    public void CloseRow(double residual, double weight = 1)
    {
        ReadOnlySpan<int> parameters = _rowParameters.AsSpan(0, _rowLength);
        ReadOnlySpan<double> derivatives = _rowDerivatives.AsSpan(0, _rowLength);
        for (var i = 0; i < parameters.Length; i++)
        {
            var weighted = weight * derivatives[i];
            var line = _curvature.AsSpan(parameters[i] * size, size);
            Gradient[parameters[i]] += weighted * residual;
            for (var j = i; j < parameters.Length; j++)
            {
                line[parameters[j]] += weighted * derivatives[j];
            }
        }

        _rowLength = 0;
    }
}

/// <summary>Least squares within bounds. MathNet's minimiser wants the whole Jacobian in memory, which a long log does not allow.</summary>
internal sealed class LevenbergMarquardt(double[] min, double[] max)
{
    private const double FirstDamping = 1e-2;
    private const double MinDamping = 1e-7;
    private const double MaxDamping = 1e5;
    private const double DampingRise = 4;
    private const double DampingFall = 3;
    private const double DifferenceStep = 1e-6;

    // Keeps the system solvable for a parameter that nothing depends on.
    private const double MinCurvature = 1e-12;

    // The search ends when this many steps in a row each gain less than the tolerance.
    private const int Patience = 3;

    public int MaxIterations { get; init; } = 100;

    /// <summary>As a share of the cost.</summary>
    public double Tolerance { get; init; } = 1e-5;

    /// <summary>Told the share of the iterations used.</summary>
    public Action<double>? Progress { get; init; }

    public CancellationToken Cancellation { get; init; }

    /// <summary>For a small problem, with derivatives by differences.</summary>
    public double[] Minimise(double[] start, Func<double[], double[]> residuals) => Minimise(start, x => residuals(x).Sum(r => r * r), x =>
    {
        var at = residuals(x);
        var moved = x.Select((value, i) => residuals([.. x[..i], value + DifferenceStep, .. x[(i + 1)..]])).ToArray();
        var equations = new NormalEquations(x.Length);
        for (var row = 0; row < at.Length; row++)
        {
            for (var i = 0; i < x.Length; i++)
            {
                equations.Derivative(i, (moved[i][row] - at[row]) / DifferenceStep);
            }

            equations.CloseRow(at[row]);
        }

        return equations;
    });

    /// <param name="cost">May be NaN or infinite where the parameters are not allowed.</param>
    public double[] Minimise(double[] start, Func<double[], double> cost, Func<double[], NormalEquations> linearise)
    {
        var x = Clamped(start);
        var (best, damping, idle) = (cost(x), FirstDamping, 0);
        for (var iteration = 0; iteration < MaxIterations && idle < Patience && damping < MaxDamping; iteration++)
        {
            Cancellation.ThrowIfCancellationRequested();
            Progress?.Invoke((double)iteration / MaxIterations);
            var equations = linearise(x);
            for (; damping < MaxDamping; damping *= DampingRise)
            {
                if (Step(x, equations, damping) is { } trial && cost(trial) is var trialCost && trialCost < best)
                {
                    idle = best - trialCost < Tolerance * best ? idle + 1 : 0;
                    (x, best, damping) = (trial, trialCost, Math.Max(damping / DampingFall, MinDamping));
                    break;
                }
            }
        }

        Progress?.Invoke(1);
        return x;
    }

    private double[]? Step(double[] x, NormalEquations equations, double damping)
    {
        // A parameter that presses against its bound stays there for this step.
        var free = Enumerable.Range(0, x.Length).Where(i => !(x[i] <= min[i] && equations.Gradient[i] >= 0) && !(x[i] >= max[i] && equations.Gradient[i] <= 0)).ToArray();
        if (free.Length == 0 || !equations.Gradient.All(double.IsFinite))
        {
            return null;
        }

        var matrix = Matrix<double>.Build.Dense(free.Length, free.Length, (i, j) => i == j ? (equations.Curvature(free[i], free[i]) * (1 + damping)) + MinCurvature : equations.Curvature(free[i], free[j]));
        var step = matrix.LU().Solve(Vector<double>.Build.Dense(free.Length, i => equations.Gradient[free[i]]));
        var trial = (double[])x.Clone();
        foreach (var (i, parameter) in free.Index())
        {
            trial[parameter] -= step[i];
        }

        return trial.All(double.IsFinite) ? Clamped(trial) : null;
    }

    private double[] Clamped(double[] x) => [.. x.Select((value, i) => Math.Clamp(value, min[i], max[i]))];
}
