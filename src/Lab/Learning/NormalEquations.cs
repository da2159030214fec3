using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;

namespace FleetTwin.Lab.Learning;

/// <summary>The few derivatives of one residual that are not zero. A parameter may be added more than once.</summary>
internal sealed class Gradient
{
    private readonly List<(int Parameter, double Derivative)> _terms = [];

    public ReadOnlySpan<(int Parameter, double Derivative)> Terms => CollectionsMarshal.AsSpan(_terms);

    public void Add(int parameter, double derivative) => _terms.Add((parameter, derivative));

    /// <summary>For a value interpolated between a parameter and the next.</summary>
    public void AddBetween(int parameter, double share, double derivative)
    {
        Add(parameter, derivative * (1 - share));
        Add(parameter + 1, derivative * share);
    }

    public void Clear() => _terms.Clear();
}

/// <summary>JᵀWJ and JᵀWr, summed from sparse rows: with a SoC for every stretch, a dense Jacobian would be nearly all zeros.</summary>
internal sealed class NormalEquations(int size)
{
    private readonly double[] _matrix = new double[size * size];
    private readonly double[] _right = new double[size];

    /// <summary>Adds one row and clears the gradient for the next.</summary>
    /// <param name="residual">Wanted less modelled.</param>
    public void Add(Gradient gradient, double residual, double weight)
    {
        var terms = gradient.Terms;
        foreach (var (row, derivative) in terms)
        {
            _right[row] += weight * derivative * residual;
            foreach (var (column, other) in terms)
            {
                _matrix[(row * size) + column] += weight * derivative * other;
            }
        }

        gradient.Clear();
    }

    /// <summary>The Levenberg-Marquardt step. Parameters that are not free stay where they are.</summary>
    public double[] Solve(double damping, Func<int, bool> isFree)
    {
        var free = Enumerable.Range(0, size).Where(isFree).ToArray();
        var matrix = Matrix<double>.Build.Dense(free.Length, free.Length, (i, j) => _matrix[(free[i] * size) + free[j]] * (i == j ? 1 + damping : 1));
        var solution = matrix.Cholesky().Solve(Vector<double>.Build.Dense(free.Length, i => _right[free[i]]));
        var step = new double[size];
        for (var i = 0; i < free.Length; i++)
        {
            step[free[i]] = solution[i];
        }

        return step;
    }
}
