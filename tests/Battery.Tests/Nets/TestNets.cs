using FleetTwin.Battery.Nets;
using Google.Protobuf;
using Onnx;

namespace FleetTwin.Battery.Tests.Nets;

internal static class TestNets
{
    public static DenseNet Random(int seed, Activation activation, params int[] widths)
    {
        var random = new Random(seed);
        float[] Values(int count, double size) => [.. Enumerable.Range(0, count).Select(_ => (float)(size * ((2 * random.NextDouble()) - 1)))];
        return new DenseNet([.. widths.Zip([.. widths.Skip(1), 1], (inputs, outputs) => new DenseLayer(Values(inputs * outputs, 1 / Math.Sqrt(inputs)), Values(outputs, 0.5)))], activation);
    }

    /// <summary>0.01 + 0.02 tanh(x₁ − 2 x₂), in operators that the kernel does not cover.</summary>
    public static ModelProto Tanh()
    {
        var model = DenseOnnx.ToModel(new DenseNet([new DenseLayer([1, -2], [0]), new DenseLayer([0.02f], [0.01f])], Activation.Relu));
        model.Graph.Node[1].OpType = "Tanh";
        return model;
    }

    public static byte[] Changed(Action<GraphProto> change)
    {
        var model = Tanh();
        change(model.Graph);
        return model.ToByteArray();
    }
}
