using System.Runtime.InteropServices;
using FleetTwin.Battery.Nets;
using Google.Protobuf;
using Onnx;

namespace FleetTwin.Battery.Tests.Nets;

public class OnnxNetTests
{
    [Fact]
    public void A_graph_that_the_kernel_does_not_cover_runs_through_ONNX_Runtime()
    {
        var net = Assert.IsType<OnnxRuntimeNet>(OnnxNet.Load(TestNets.Tanh().ToByteArray(), 2, "net.onnx"));

        Assert.Equal(0.01 + (0.02 * Math.Tanh(0.5 - 0.2)), net.Evaluate([0.5f, 0.1f]), 1e-6);
    }

    [Fact]
    public void Native_code_sees_that_telemetry_is_off()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has one environment for managed and native code.");
        OnnxNet.Load(TestNets.Tanh().ToByteArray(), 2, "net.onnx");
        var getenv = Marshal.GetDelegateForFunctionPointer<GetEnv>(NativeLibrary.GetExport(NativeLibrary.GetMainProgramHandle(), "getenv"));

        Assert.Equal("1", Marshal.PtrToStringUTF8(getenv("ORT_DISABLE_TELEMETRY")));
    }

    [Fact]
    public void Weights_in_another_file_are_refused() => AssertRefused("another file", TestNets.Changed(graph =>
    {
        graph.Initializer[0].DataLocation = TensorProto.Types.DataLocation.External;
        graph.Initializer[0].ExternalData.Add(new StringStringEntryProto { Key = "location", Value = "weights.bin" });
    }));

    [Theory]
    [InlineData("Loop")]
    [InlineData("ConstantOfShape")]
    [InlineData("Expand")]
    public void An_operator_that_could_run_or_grow_without_bound_is_refused_by_name(string op) =>
        AssertRefused(op, TestNets.Changed(graph => graph.Node[1].OpType = op));

    [Fact]
    public void Two_small_tensors_that_broadcast_to_a_huge_one_are_refused() => AssertRefused("operations", TestNets.Changed(graph =>
    {
        var zeros = ByteString.CopyFrom(new byte[4 * 20_000]);
        graph.Initializer.Add(new TensorProto { Name = "row", DataType = 1, Dims = { 1, 20_000 }, RawData = zeros });
        graph.Initializer.Add(new TensorProto { Name = "column", DataType = 1, Dims = { 20_000, 1 }, RawData = zeros });
        graph.Node.Add(new NodeProto { OpType = "Add", Input = { "row", "column" }, Output = { "huge" } });
    }));

    [Fact]
    public void Weights_that_are_not_numbers_are_refused() =>
        AssertRefused("NaN", TestNets.Changed(graph => graph.Initializer[1].RawData = ByteString.CopyFrom(BitConverter.GetBytes(float.NaN))));

    [Fact]
    public void A_net_with_other_inputs_than_the_card_names_is_refused() =>
        AssertRefused("takes 3 inputs, and the card names 2", DenseOnnx.Write(TestNets.Random(seed: 1, Activation.Relu, 3, 4)));

    [Fact]
    public void A_file_cut_short_is_refused() => AssertRefused("not an ONNX model", TestNets.Tanh().ToByteArray()[..60]);

    private static void AssertRefused(string cause, byte[] onnx)
    {
        var message = Assert.Throws<BadInputException>(() => OnnxNet.Load(onnx, 2, "mine.onnx")).Message;
        Assert.StartsWith("mine.onnx", message, StringComparison.Ordinal);
        Assert.Contains(cause, message, StringComparison.Ordinal);
    }

    private delegate nint GetEnv(string name);
}
