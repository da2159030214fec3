using System.Runtime.InteropServices;
using Google.Protobuf;
using Onnx;

namespace FleetTwin.Battery.Nets;

/// <summary>Writes a <see cref="DenseNet"/> as a standard ONNX graph, and recognises such graphs so that the kernel can run them.</summary>
internal static class DenseOnnx
{
    public const string InputName = "inputs";
    public const string OutputName = "output";

    // Old enough for every runtime in use; Gemm, Relu and Softsign have not changed since.
    private const int IrVersion = 7;
    private const int OpsetVersion = 13;
    private const string Gemm = "Gemm";
    private const int Float = (int)TensorProto.Types.DataType.Float;

    public static byte[] Write(DenseNet net) => ToModel(net).ToByteArray();

    public static ModelProto ToModel(DenseNet net)
    {
        var graph = new GraphProto { Name = "net", Input = { Matrix(InputName, net.InputCount) }, Output = { Matrix(OutputName, 1) } };
        var value = InputName;
        foreach (var (index, layer) in net.Layers.Index())
        {
            var isLast = index == net.Layers.Count - 1;
            var sum = isLast ? OutputName : $"sum{index}";
            graph.Initializer.Add(Tensor($"weights{index}", layer.Weights, layer.Inputs, layer.Outputs));
            graph.Initializer.Add(Tensor($"biases{index}", layer.Biases, layer.Outputs));
            graph.Node.Add(new NodeProto { OpType = Gemm, Input = { value, $"weights{index}", $"biases{index}" }, Output = { sum } });
            if (!isLast)
            {
                value = $"hidden{index}";
                graph.Node.Add(new NodeProto { OpType = net.Activation.ToString(), Input = { sum }, Output = { value } });
            }
        }

        return new ModelProto { IrVersion = IrVersion, ProducerName = "FleetTwin", OpsetImport = { new OperatorSetIdProto { Version = OpsetVersion } }, Graph = graph };
    }

    /// <summary>The net, if the graph is a chain of plain Gemm nodes with one kind of activation between them; else null.</summary>
    public static DenseNet? Recognise(GraphProto graph)
    {
        var nodes = graph.Node;
        if (nodes.Count < 3 || nodes.Count % 2 == 0 || graph.Input.Count != 1 || nodes[1].OpType is not (nameof(Activation.Relu) or nameof(Activation.Softsign)))
        {
            return null;
        }

        var layers = new List<DenseLayer>();
        var value = graph.Input[0].Name;
        foreach (var (index, node) in nodes.Index())
        {
            var isSum = index % 2 == 0;
            if (node.OpType != (isSum ? Gemm : nodes[1].OpType) || node.Attribute.Count > 0 || node.Input.Count != (isSum ? 3 : 1) || node.Input[0] != value || node.Output.Count != 1)
            {
                return null;
            }

            if (isSum)
            {
                if (ReadLayer(graph, node) is not { } layer)
                {
                    return null;
                }

                layers.Add(layer);
            }

            value = node.Output[0];
        }

        return value == graph.Output[0].Name && DenseNet.Covers(layers) ? new DenseNet(layers, Enum.Parse<Activation>(nodes[1].OpType)) : null;
    }

    private static DenseLayer? ReadLayer(GraphProto graph, NodeProto node)
    {
        var weights = graph.Initializer.FirstOrDefault(tensor => tensor.Name == node.Input[1]);
        var biases = graph.Initializer.FirstOrDefault(tensor => tensor.Name == node.Input[2]);
        return weights is { DataType: Float, Dims: [var inputs, var outputs] } && biases is { DataType: Float, Dims: [var count] }
            && count == outputs && biases.RawData.Length == count * sizeof(float) && weights.RawData.Length == inputs * outputs * sizeof(float)
            ? new DenseLayer(MemoryMarshal.Cast<byte, float>(weights.RawData.Span).ToArray(), MemoryMarshal.Cast<byte, float>(biases.RawData.Span).ToArray())
            : null;
    }

    private static TensorProto Tensor(string name, float[] values, params long[] shape) =>
        new() { Name = name, DataType = Float, Dims = { shape }, RawData = ByteString.CopyFrom(MemoryMarshal.AsBytes(values.AsSpan())) };

    private static ValueInfoProto Matrix(string name, int columns) => new()
    {
        Name = name,
        Type = new TypeProto
        {
            TensorType = new TypeProto.Types.Tensor
            {
                ElemType = Float,
                Shape = new TensorShapeProto { Dim = { new TensorShapeProto.Types.Dimension { DimParam = "rows" }, new TensorShapeProto.Types.Dimension { DimValue = columns } } },
            },
        },
    };
}
