namespace FleetTwin.Lab.Dfn;

internal readonly record struct Pair(double First, double Second)
{
    public static Pair operator -(Pair a, Pair b) => new(a.First - b.First, a.Second - b.Second);
}

/// <summary>The matrix [A B; C D].</summary>
internal readonly record struct Block(double A, double B, double C, double D)
{
    public static Block operator -(Block m, Block n) => new(m.A - n.A, m.B - n.B, m.C - n.C, m.D - n.D);

    public static Block operator *(Block m, Block n) =>
        new((m.A * n.A) + (m.B * n.C), (m.A * n.B) + (m.B * n.D), (m.C * n.A) + (m.D * n.C), (m.C * n.B) + (m.D * n.D));

    public static Pair operator *(Block m, Pair v) => new((m.A * v.First) + (m.B * v.Second), (m.C * v.First) + (m.D * v.Second));

    public Block Inverse()
    {
        var scale = 1 / ((A * D) - (B * C));
        return new(D * scale, -B * scale, -C * scale, A * scale);
    }
}

/// <summary>Linear equations in which each pair of unknowns meets only its two neighbours, solved in time linear in their number.</summary>
internal sealed class BlockTridiagonal(int size)
{
    private readonly Block[] _upper = new Block[size];
    private readonly Pair[] _solution = new Pair[size];

    /// <summary>Takes the rows in order from 0, and eliminates each as it comes (the Thomas algorithm).</summary>
    public void SetRow(int row, Block lower, Block diagonal, Block upper, Pair right)
    {
        if (row > 0)
        {
            diagonal -= lower * _upper[row - 1];
            right -= lower * _solution[row - 1];
        }

        var inverse = diagonal.Inverse();
        _upper[row] = inverse * upper;
        _solution[row] = inverse * right;
    }

    public ReadOnlySpan<Pair> Solve()
    {
        for (var row = size - 2; row >= 0; row--)
        {
            _solution[row] -= _upper[row] * _solution[row + 1];
        }

        return _solution;
    }
}
