using System.Numerics;
using System.Runtime.InteropServices;
using FleetTwin.Battery.Nets;

namespace FleetTwin.Lab.Training;

/// <summary>A dense net with room for one batch, and back-propagation through it. Widths are padded with units whose weights stay zero.</summary>
internal sealed class TrainableNet
{
    private const int Batch = NetTrainer.BatchSize;

    private readonly Activation _activation;
    private readonly float[] _inputs;
    private readonly Layer[] _hidden;
    private readonly Parameters _outputWeights;
    private readonly Parameters _outputBias = new(DenseNet.BlockWidth);

    public TrainableNet(int inputCount, IReadOnlyList<int> hiddenWidths, Activation activation, Random random)
    {
        _activation = activation;
        _hidden = new Layer[hiddenWidths.Count];
        var (count, stride) = (inputCount, (inputCount + MatrixProduct.BlockRows - 1) & -MatrixProduct.BlockRows);
        _inputs = new float[Batch * stride];
        for (var i = 0; i < _hidden.Length; i++)
        {
            _hidden[i] = new Layer(count, stride, hiddenWidths[i], random);
            (count, stride) = (_hidden[i].Width, _hidden[i].Stride);
        }

        _outputWeights = new Parameters(stride);
        Randomise(_outputWeights.Values.AsSpan(0, count), 1.0 / count, random);
    }

    public Span<float> InputRow(int slot) => _inputs.AsSpan(slot * _hidden[0].InputStride, _hidden[0].InputCount);

    /// <summary>One step of Adam on the batch in the input rows.</summary>
    public void Learn(ReadOnlySpan<float> targets, float maxError, float rate, float decay)
    {
        for (var i = 0; i < _hidden.Length; i++)
        {
            _hidden[i].Forward(i == 0 ? _inputs : _hidden[i - 1].Outputs, _activation);
        }

        StartBackward(targets, maxError);
        for (var i = _hidden.Length - 1; i >= 0; i--)
        {
            _hidden[i].Backward(i == 0 ? _inputs : _hidden[i - 1].Outputs, i == 0 ? null : _hidden[i - 1].Deltas, _activation);
            _hidden[i].Weights.Descend(rate, decay);
            _hidden[i].Biases.Descend(rate, 0);
        }

        _outputWeights.Descend(rate, decay);
        _outputBias.Descend(rate, 0);
    }

    public List<DenseLayer> ToLayers() => [.. _hidden.Select(layer => layer.ToDense()), new DenseLayer(_outputWeights.Values[.._hidden[^1].Width], _outputBias.Values[..1])];

    private static Span<Vector<float>> Vectors(Span<float> values) => MemoryMarshal.Cast<float, Vector<float>>(values);

    private static void Randomise(Span<float> values, double variance, Random random)
    {
        foreach (ref var value in values)
        {
            value = (float)(((2 * random.NextDouble()) - 1) * Math.Sqrt(3 * variance));
        }
    }

    private void StartBackward(ReadOnlySpan<float> targets, float maxError)
    {
        var last = _hidden[^1];
        Span<Vector<float>> weights = Vectors(_outputWeights.Values), gradient = Vectors(_outputWeights.Gradient), outputs = Vectors(last.Outputs), deltas = Vectors(last.Deltas);
        for (var slot = 0; slot < Batch; slot++)
        {
            var row = slot * weights.Length;
            var sum = Vector<float>.Zero;
            for (var j = 0; j < weights.Length; j++)
            {
                sum += outputs[row + j] * weights[j];
            }

            var error = Math.Clamp(Vector.Sum(sum) + _outputBias.Values[0] - targets[slot], -maxError, maxError) / Batch;
            _outputBias.Gradient[0] += error;
            for (var j = 0; j < weights.Length; j++)
            {
                gradient[j] += outputs[row + j] * error;
                deltas[row + j] = weights[j] * error;
            }
        }
    }

    private sealed class Layer
    {
        // Biases start spread out, so that the units do not all bend at the mean of the inputs.
        private const double BiasVariance = 0.1;

        private readonly float[] _transposed;

        public Layer(int inputCount, int inputStride, int width, Random random)
        {
            (InputCount, InputStride, Width, Stride) = (inputCount, inputStride, width, DenseNet.Padded(width));
            Weights = new Parameters(inputStride * Stride);
            Biases = new Parameters(Stride);
            Outputs = new float[Batch * Stride];
            Deltas = new float[Batch * Stride];
            _transposed = new float[inputStride * Stride];
            Randomise(Biases.Values.AsSpan(0, width), BiasVariance, random);
            for (var i = 0; i < inputCount; i++)
            {
                Randomise(Weights.Values.AsSpan(i * Stride, width), 1.0 / inputCount, random);
            }
        }

        public int InputCount { get; }

        public int InputStride { get; }

        public int Width { get; }

        public int Stride { get; }

        public Parameters Weights { get; }

        public Parameters Biases { get; }

        public float[] Outputs { get; }

        /// <summary>The loss's derivative by each output.</summary>
        public float[] Deltas { get; }

        public void Forward(float[] inputs, Activation activation)
        {
            MatrixProduct.Multiply(inputs, transposeLeft: false, Weights.Values, Outputs, Batch, InputStride, Stride);
            Span<Vector<float>> outputs = Vectors(Outputs), biases = Vectors(Biases.Values);
            for (var row = 0; row < outputs.Length; row += biases.Length)
            {
                for (var j = 0; j < biases.Length; j++)
                {
                    var sum = outputs[row + j] + biases[j];
                    outputs[row + j] = activation == Activation.Relu ? NativeLanes.Relu(sum) : NativeLanes.Softsign(sum);
                }
            }
        }

        public void Backward(float[] inputs, float[]? inputDeltas, Activation activation)
        {
            Span<Vector<float>> outputs = Vectors(Outputs), deltas = Vectors(Deltas), biasGradient = Vectors(Biases.Gradient);
            for (var row = 0; row < outputs.Length; row += biasGradient.Length)
            {
                for (var j = 0; j < biasGradient.Length; j++)
                {
                    var headroom = Vector<float>.One - Vector.Abs(outputs[row + j]);
                    var delta = activation == Activation.Relu
                        ? Vector.ConditionalSelect(Vector.GreaterThan(outputs[row + j], Vector<float>.Zero), deltas[row + j], Vector<float>.Zero)
                        : deltas[row + j] * headroom * headroom;
                    deltas[row + j] = delta;
                    biasGradient[j] += delta;
                }
            }

            MatrixProduct.Multiply(inputs, transposeLeft: true, Deltas, Weights.Gradient, InputStride, Batch, Stride);
            if (inputDeltas is not null)
            {
                Transpose();
                MatrixProduct.Multiply(Deltas, transposeLeft: false, _transposed, inputDeltas, Batch, Stride, InputStride);
            }
        }

        public DenseLayer ToDense() => new([.. Weights.Values.Chunk(Stride).Take(InputCount).SelectMany(row => row.Take(Width))], Biases.Values[..Width]);

        private void Transpose()
        {
            var (weights, target, rows, columns) = (Weights.Values, _transposed, InputStride, Stride);
            for (var i = 0; i < rows; i++)
            {
                for (var j = 0; j < columns; j++)
                {
                    target[(j * rows) + i] = weights[(i * columns) + j];
                }
            }
        }
    }

    /// <summary>Values with their gradient and Adam's two running means of it.</summary>
    private sealed class Parameters(int count)
    {
        // Adam's usual constants, as the shares by which the means move in a step.
        private const float MomentumShare = 0.1f;
        private const float VarianceShare = 0.001f;
        private const float Epsilon = 1e-8f;

        // The means and weights of a dead unit would decay into subnormal numbers, which are a hundred times slower.
        private const float Negligible = 1e-15f;

        private readonly float[] _momentum = new float[count];
        private readonly float[] _variance = new float[count];
        private float _varianceWeight;

        public float[] Values { get; } = new float[count];

        public float[] Gradient { get; } = new float[count];

        public void Descend(float rate, float decay)
        {
            _varianceWeight += VarianceShare * (1 - _varianceWeight);
            var step = rate * MathF.Sqrt(_varianceWeight);
            Span<Vector<float>> values = Vectors(Values), gradient = Vectors(Gradient), m = Vectors(_momentum), v = Vectors(_variance);
            for (var i = 0; i < values.Length; i++)
            {
                m[i] = Flushed(m[i] + ((gradient[i] - m[i]) * MomentumShare));
                v[i] += ((gradient[i] * gradient[i]) + new Vector<float>(Epsilon * Epsilon) - v[i]) * VarianceShare;
                values[i] = Flushed((values[i] * (1 - (rate * decay))) - (m[i] * step / Vector.SquareRoot(v[i])));
            }

            Array.Clear(Gradient);
        }

        private static Vector<float> Flushed(Vector<float> value) =>
            Vector.ConditionalSelect(Vector.GreaterThan(Vector.Abs(value), new Vector<float>(Negligible)), value, Vector<float>.Zero);
    }
}
