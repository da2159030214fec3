using System.Numerics;
using System.Runtime.Intrinsics;

namespace FleetTwin.Battery.Nets;

/// <summary>The product of small row-major matrices, which is nearly all the work of training a net.</summary>
internal static unsafe class MatrixProduct
{
    /// <summary>The product's row count is a multiple of this, and its column count of <see cref="DenseNet.BlockWidth"/>.</summary>
    public const int BlockRows = 4;

    /// <summary>product = left × right, where left is rows × depth (stored depth × rows if transposed) and right is depth × columns.</summary>
    public static void Multiply(ReadOnlySpan<float> left, bool transposeLeft, ReadOnlySpan<float> right, Span<float> product, int rows, int depth, int columns)
    {
        if (rows % BlockRows != 0 || columns % DenseNet.BlockWidth != 0 || left.Length < rows * depth || right.Length < depth * columns || product.Length < rows * columns)
        {
            throw new ArgumentException("The matrices do not have the given, padded shape.");
        }

        var (rowStep, depthStep) = transposeLeft ? (1, rows) : (depth, 1);
        fixed (float* a = left, b = right, c = product)
        {
            if (Vector512.IsHardwareAccelerated)
            {
                Multiply<WideLanes, Vector512<float>>(a, rowStep, depthStep, b, c, rows, depth, columns);
            }
            else
            {
                Multiply<NativeLanes, Vector<float>>(a, rowStep, depthStep, b, c, rows, depth, columns);
            }
        }
    }

    private static void Multiply<TLanes, TVector>(float* left, nint rowStep, nint depthStep, float* right, float* product, int rows, int depth, nint columns)
        where TLanes : ILanes<TVector>
        where TVector : unmanaged
    {
        var lanes = TLanes.Count;
        for (var row = 0; row < rows; row += BlockRows)
        {
            for (var column = 0; column < columns; column += 2 * lanes)
            {
                TVector low0 = default, high0 = default, low1 = default, high1 = default, low2 = default, high2 = default, low3 = default, high3 = default;
                float* a = left + (row * rowStep), b = right + column;
                for (var k = 0; k < depth; k++, a += depthStep, b += columns)
                {
                    TVector low = TLanes.Load(b), high = TLanes.Load(b + lanes), factor = TLanes.Broadcast(a[0]);
                    low0 = TLanes.MultiplyAdd(factor, low, low0);
                    high0 = TLanes.MultiplyAdd(factor, high, high0);
                    factor = TLanes.Broadcast(a[rowStep]);
                    low1 = TLanes.MultiplyAdd(factor, low, low1);
                    high1 = TLanes.MultiplyAdd(factor, high, high1);
                    factor = TLanes.Broadcast(a[2 * rowStep]);
                    low2 = TLanes.MultiplyAdd(factor, low, low2);
                    high2 = TLanes.MultiplyAdd(factor, high, high2);
                    factor = TLanes.Broadcast(a[3 * rowStep]);
                    low3 = TLanes.MultiplyAdd(factor, low, low3);
                    high3 = TLanes.MultiplyAdd(factor, high, high3);
                }

                var c = product + (row * columns) + column;
                TLanes.Store(low0, c);
                TLanes.Store(high0, c + lanes);
                TLanes.Store(low1, c + columns);
                TLanes.Store(high1, c + columns + lanes);
                TLanes.Store(low2, c + (2 * columns));
                TLanes.Store(high2, c + (2 * columns) + lanes);
                TLanes.Store(low3, c + (3 * columns));
                TLanes.Store(high3, c + (3 * columns) + lanes);
            }
        }
    }
}
