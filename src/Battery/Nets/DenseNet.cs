using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace FleetTwin.Battery.Nets;

internal enum Activation
{
    Relu,

    /// <summary>x / (1 + |x|): smooth and bounded like tanh, for the price of one division.</summary>
    Softsign,
}

/// <summary>One fully connected layer. <c>Weights[i * Outputs + j]</c> joins input i to output j.</summary>
internal sealed record DenseLayer(float[] Weights, float[] Biases)
{
    public int Outputs => Biases.Length;

    public int Inputs => Weights.Length / Biases.Length;
}

/// <summary>A feed-forward net with one linear output, run by a SIMD kernel that does not allocate.</summary>
internal sealed unsafe class DenseNet : INet
{
    /// <summary>The widest layer, so that activations fit on the stack.</summary>
    public const int MaxWidth = 256;

    /// <summary>Layers are padded with zeros to a multiple of this: two of the widest vectors.</summary>
    public const int BlockWidth = 32;

    private const int CacheLineFloats = 16;

    // Each hidden layer's biases and then its rows, padded; last the output's weights. Pinned, so that loads stay aligned.
    private readonly float[] _packed;
    private readonly int _packedStart;
    private readonly int[] _hiddenWidths;
    private readonly float _outputBias;

    public DenseNet(IReadOnlyList<DenseLayer> layers, Activation activation)
    {
        if (!Covers(layers))
        {
            throw new ArgumentException($"The layers must form a chain, at most {MaxWidth} wide, with a hidden layer and one output.", nameof(layers));
        }

        Layers = layers;
        Activation = activation;
        InputCount = layers[0].Inputs;
        _hiddenWidths = [.. layers.SkipLast(1).Select(layer => layer.Outputs)];
        _outputBias = layers[^1].Biases[0];

        var rows = layers.SkipLast(1).SelectMany(layer => layer.Weights.Chunk(layer.Outputs).Prepend(layer.Biases)).Append(layers[^1].Weights).ToList();
        _packed = GC.AllocateArray<float>(rows.Sum(row => Padded(row.Length)) + CacheLineFloats, pinned: true);
        _packedStart = (int)(-(long)Marshal.UnsafeAddrOfPinnedArrayElement(_packed, 0) / sizeof(float) & (CacheLineFloats - 1));
        var offset = _packedStart;
        foreach (var row in rows)
        {
            row.CopyTo(_packed, offset);
            offset += Padded(row.Length);
        }
    }

    public IReadOnlyList<DenseLayer> Layers { get; }

    public Activation Activation { get; }

    public int InputCount { get; }

    public static int Padded(int width) => (width + BlockWidth - 1) & -BlockWidth;

    public static bool Covers(IReadOnlyList<DenseLayer> layers) =>
        layers.Count >= 2
        && layers.All(layer => layer.Outputs is > 0 and <= MaxWidth && layer.Inputs > 0 && layer.Inputs * layer.Outputs == layer.Weights.Length)
        && layers.Zip(layers.Skip(1)).All(pair => pair.First.Outputs == pair.Second.Inputs)
        && layers[^1].Outputs == 1;

    public float Evaluate(ReadOnlySpan<float> inputs) =>
        Vector512.IsHardwareAccelerated ? Evaluate<WideLanes, Vector512<float>>(inputs) : Evaluate<NativeLanes, Vector<float>>(inputs);

    [SkipLocalsInit]
    public float Evaluate<TLanes, TVector>(ReadOnlySpan<float> inputs)
        where TLanes : ILanes<TVector>
        where TVector : unmanaged
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(inputs.Length, InputCount);
        var scratch = stackalloc float[(2 * MaxWidth) + CacheLineFloats];
        var next = (float*)(((nint)scratch + 63) & ~63);
        var spare = next + MaxWidth;
        fixed (float* first = inputs, start = &_packed[_packedStart])
        {
            float* values = first, weights = start;
            var count = inputs.Length;
            foreach (var width in _hiddenWidths)
            {
                var stride = Padded(width);
                Layer<TLanes, TVector>(values, count, weights, stride, next, Activation);
                weights += (count + 1) * stride;
                count = width;
                values = next;
                next = spare;
                spare = values;
            }

            TVector sum = default;
            for (var j = 0; j < count; j += TLanes.Count)
            {
                sum = TLanes.MultiplyAdd(TLanes.Load(values + j), TLanes.Load(weights + j), sum);
            }

            return TLanes.Sum(sum) + _outputBias;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Layer<TLanes, TVector>(float* inputs, int count, float* biasesThenRows, int stride, float* outputs, Activation activation)
        where TLanes : ILanes<TVector>
        where TVector : unmanaged
    {
        var lanes = TLanes.Count;
        for (var j = 0; j < stride; j += 2 * lanes)
        {
            // Even and odd inputs have their own sums, which halves the chain of dependent additions.
            var row = biasesThenRows + j;
            TVector evenLow = TLanes.Load(row), evenHigh = TLanes.Load(row + lanes), oddLow = default, oddHigh = default;
            row += stride;
            var i = 0;
            for (; i + 1 < count; i += 2, row += 2 * stride)
            {
                TVector even = TLanes.Broadcast(inputs[i]), odd = TLanes.Broadcast(inputs[i + 1]);
                evenLow = TLanes.MultiplyAdd(even, TLanes.Load(row), evenLow);
                evenHigh = TLanes.MultiplyAdd(even, TLanes.Load(row + lanes), evenHigh);
                oddLow = TLanes.MultiplyAdd(odd, TLanes.Load(row + stride), oddLow);
                oddHigh = TLanes.MultiplyAdd(odd, TLanes.Load(row + stride + lanes), oddHigh);
            }

            if (i < count)
            {
                var last = TLanes.Broadcast(inputs[i]);
                evenLow = TLanes.MultiplyAdd(last, TLanes.Load(row), evenLow);
                evenHigh = TLanes.MultiplyAdd(last, TLanes.Load(row + lanes), evenHigh);
            }

            TVector low = TLanes.Add(evenLow, oddLow), high = TLanes.Add(evenHigh, oddHigh);
            TLanes.Store(activation == Activation.Relu ? TLanes.Relu(low) : TLanes.Softsign(low), outputs + j);
            TLanes.Store(activation == Activation.Relu ? TLanes.Relu(high) : TLanes.Softsign(high), outputs + j + lanes);
        }
    }
}
