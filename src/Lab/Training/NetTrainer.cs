using FleetTwin.Battery.Nets;

namespace FleetTwin.Lab.Training;

internal sealed record NetTrainingOptions
{
    /// <summary>The paper's net has two hidden layers of 32.</summary>
    public IReadOnlyList<int> HiddenWidths { get; init; } = [32, 32];

    public Activation Activation { get; init; } = Activation.Relu;

    /// <summary>Batches of <see cref="NetTrainer.BatchSize"/> rows. The cost follows this, not the number of rows.</summary>
    public int Steps { get; init; } = 100_000;

    /// <summary>Adam's peak step; it falls to zero along a cosine.</summary>
    public double LearningRate { get; init; } = 3e-3;

    /// <summary>Decoupled decay of the weights, per unit of learning rate.</summary>
    public double WeightDecay { get; init; }

    /// <summary>Errors beyond this many standard deviations of the target pull no harder (Huber's loss).</summary>
    public double OutlierDeviations { get; init; } = double.PositiveInfinity;

    public int Seed { get; init; } = 1;
}

/// <summary>Rows of inputs, each with the output that a net should give.</summary>
internal sealed class TrainingSet(int inputCount)
{
    public int InputCount { get; } = inputCount;

    public int Count => Targets.Count;

    /// <summary>Row after row.</summary>
    public List<float> Inputs { get; } = [];

    public List<float> Targets { get; } = [];

    /// <summary>How often each row is drawn, relative to the others.</summary>
    public List<float> Weights { get; } = [];

    public void Add(ReadOnlySpan<float> inputs, double target, double weight = 1)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(inputs.Length, InputCount);
        Inputs.AddRange(inputs);
        Targets.Add((float)target);
        Weights.Add((float)weight);
    }
}

/// <summary>Trains a dense net with Adam on one thread. The same rows and seed give the same net on the same processor.</summary>
internal static class NetTrainer
{
    public const int BatchSize = 64;

    // The share of the steps over which the learning rate rises from zero, while Adam's variances are still rough.
    private const double WarmUpShare = 0.02;
    private const int StepsPerReport = 500;

    // Rows are drawn from a table with this many places per row, which is how finely weights are honoured.
    private const int DrawsPerRow = 4;

    /// <summary>The net takes inputs and gives outputs in the rows' own units: scaling is folded into its weights.</summary>
    /// <param name="progress">Told the share done, from 0 to 1.</param>
    public static DenseNet Train(TrainingSet rows, NetTrainingOptions options, Action<double>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfZero(rows.Count);
        var random = new Random(options.Seed);
        var draws = DrawTable(rows.Weights);
        var width = rows.InputCount;
        var inputScales = Enumerable.Range(0, width).Select(column => Scale.Of(draws.Select(row => rows.Inputs[(row * width) + column]))).ToArray();
        var targetScale = Scale.Of(draws.Select(row => rows.Targets[row]));
        var inputs = rows.Inputs.Select((value, i) => inputScales[i % width].Apply(value)).ToArray();
        var targets = rows.Targets.Select(targetScale.Apply).ToArray();

        var net = new TrainableNet(width, options.HiddenWidths, options.Activation, random);
        var batchTargets = new float[BatchSize];
        for (var step = 0; step < options.Steps; step++)
        {
            for (var slot = 0; slot < BatchSize; slot++)
            {
                var row = draws[random.Next(draws.Length)];
                inputs.AsSpan(row * width, width).CopyTo(net.InputRow(slot));
                batchTargets[slot] = targets[row];
            }

            var done = (step + 1.0) / options.Steps;
            var rate = options.LearningRate * Math.Min(done / WarmUpShare, 1) * (1 + Math.Cos(Math.PI * done)) / 2;
            net.Learn(batchTargets, (float)options.OutlierDeviations, (float)rate, (float)options.WeightDecay);
            if (step % StepsPerReport == 0)
            {
                cancellation.ThrowIfCancellationRequested();
                progress?.Invoke(done);
            }
        }

        progress?.Invoke(1);
        return new DenseNet(Unscaled(net.ToLayers(), inputScales, targetScale), options.Activation);
    }

    private static int[] DrawTable(List<float> weights)
    {
        var draws = new List<int>();
        var placesPerWeight = DrawsPerRow * weights.Count / weights.Sum(weight => (double)weight);
        var places = 0.5;
        foreach (var (row, weight) in weights.Index())
        {
            for (places += weight * placesPerWeight; places >= 1; places--)
            {
                draws.Add(row);
            }
        }

        return [.. draws];
    }

    private static List<DenseLayer> Unscaled(List<DenseLayer> layers, Scale[] inputScales, Scale targetScale)
    {
        var first = layers[0];
        for (var i = 0; i < first.Weights.Length; i++)
        {
            var scale = inputScales[i / first.Outputs];
            first.Weights[i] *= scale.Factor;
            first.Biases[i % first.Outputs] -= first.Weights[i] * scale.Mean;
        }

        var last = layers[^1];
        layers[^1] = new DenseLayer([.. last.Weights.Select(weight => weight * targetScale.Deviation)], [(last.Biases[0] * targetScale.Deviation) + targetScale.Mean]);
        return layers;
    }

    private readonly record struct Scale(float Mean, float Deviation)
    {
        // A column that varies by less than this share of its size is constant but for rounding, and is ignored.
        private const double ConstantShare = 1e-6;

        public float Factor => Deviation > 0 ? 1 / Deviation : 0;

        public static Scale Of(IEnumerable<float> values)
        {
            var (mean, deviation) = MathNet.Numerics.Statistics.Statistics.MeanStandardDeviation(values.Select(value => (double)value));
            return new Scale((float)mean, deviation > ConstantShare * Math.Abs(mean) ? (float)deviation : 0);
        }

        public float Apply(float value) => (value - Mean) * Factor;
    }
}
