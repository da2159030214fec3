using System.Numerics;
using System.Runtime.Intrinsics;
using FleetTwin.Battery.Nets;

namespace FleetTwin.Battery.Tests.Nets;

public class DenseNetTests
{
    [Theory]
    [InlineData(false, new[] { 5, 32, 32 })]
    [InlineData(true, new[] { 11, 32, 32 })]
    [InlineData(false, new[] { 1, 1 })]
    [InlineData(true, new[] { 4, 7, 33, 9 })]
    [InlineData(false, new[] { 7, 256, 256 })]
    public void The_kernel_agrees_with_ONNX_Runtime_at_every_vector_width(bool softsign, int[] widths)
    {
        var net = TestNets.Random(seed: widths.Sum(), softsign ? Activation.Softsign : Activation.Relu, widths);
        var reference = OnnxRuntimeNet.Load(DenseOnnx.Write(net), widths[0]);
        var random = new Random(1);
        for (var trial = 0; trial < 50; trial++)
        {
            float[] inputs = [.. Enumerable.Range(0, widths[0]).Select(_ => (6 * random.NextSingle()) - 3)];
            var expected = reference.Run(inputs).Single();
            Assert.Equal(expected, net.Evaluate<WideLanes, Vector512<float>>(inputs), 1e-5);
            Assert.Equal(expected, net.Evaluate<NativeLanes, Vector<float>>(inputs), 1e-5);
        }
    }

    [Fact]
    public void An_exported_net_comes_back_on_the_kernel_unchanged()
    {
        var net = TestNets.Random(seed: 3, Activation.Softsign, 3, 20, 12);

        var loaded = Assert.IsType<DenseNet>(OnnxNet.Load(DenseOnnx.Write(net), 3, "net"));

        Assert.Equal(net.Evaluate([0.3f, -1, 2]), loaded.Evaluate([0.3f, -1, 2]));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_matrix_product_equals_the_sum_written_out(bool transposed)
    {
        const int Rows = 8, Depth = 5, Columns = 64;
        float[] left = [.. Enumerable.Range(0, Rows * Depth).Select(i => (i % 7) - 3f)], right = [.. Enumerable.Range(0, Depth * Columns).Select(i => (i % 11) - 5f)];
        var product = new float[Rows * Columns];

        MatrixProduct.Multiply(left, transposed, right, product, Rows, Depth, Columns);

        float Expected(int row, int column) => Enumerable.Range(0, Depth).Sum(k => left[transposed ? (k * Rows) + row : (row * Depth) + k] * right[(k * Columns) + column]);
        Assert.Equal(product.Select((_, i) => Expected(i / Columns, i % Columns)), product);
    }
}
