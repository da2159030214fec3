using System.Collections.Frozen;
using System.Runtime.InteropServices;
using Onnx;

namespace FleetTwin.Battery.Nets;

/// <summary>
/// What an ONNX graph must satisfy before it is run. A graph is a program, and models can be uploaded to a server, so it may
/// use only the operators of feed-forward nets, read no other file, and do a bounded amount of work.
/// </summary>
internal sealed class OnnxRules
{
    private const int MaxNodes = 1000;
    private const int MaxRank = 4;

    // Numbers stored, computed and multiplied for one row: several times what a net of the largest file needs.
    private const double MaxWork = 8e6;
    private const int Float = (int)TensorProto.Types.DataType.Float;

    private static readonly FrozenSet<string> KeepShape =
    [
        "Abs", "BatchNormalization", "Cast", "Celu", "Clip", "Cos", "Dropout", "Elu", "Erf", "Exp", "Gelu", "HardSigmoid", "HardSwish", "Identity", "LayerNormalization",
        "LeakyRelu", "Log", "Mish", "Neg", "Reciprocal", "Relu", "Selu", "Sigmoid", "Sin", "Softmax", "Softplus", "Softsign", "Sqrt", "Tanh",
    ];

    private static readonly FrozenSet<string> Broadcast = ["Add", "Div", "Greater", "Less", "Max", "Min", "Mul", "Pow", "PRelu", "Sub", "Sum", "Where"];
    private static readonly FrozenSet<string> NeverGrow = ["Flatten", "ReduceMean", "ReduceSum", "Reshape", "Slice", "Squeeze", "Transpose", "Unsqueeze"];

    private readonly Dictionary<string, Extent> _values = [];
    private readonly string _name;
    private double _work;

    private OnnxRules(string name) => _name = name;

    /// <exception cref="BadInputException">A rule is broken.</exception>
    public static void Check(ModelProto model, int inputCount, string name) => new OnnxRules(name).Check(model.Graph, inputCount);

    private static Extent Broadcasted(Extent left, Extent right)
    {
        if (left.Dims is not { } a || right.Dims is not { } b)
        {
            return new Extent(left.Size * right.Size);
        }

        var rank = Math.Max(a.Length, b.Length);
        return Extent.Of(Enumerable.Range(0, rank).Select(axis => Math.Max(a.ElementAtOrDefault(axis + a.Length - rank), b.ElementAtOrDefault(axis + b.Length - rank))));
    }

    private static long Attribute(NodeProto node, string attribute) => node.Attribute.LastOrDefault(each => each.Name == attribute)?.I ?? 0;

    private static Extent Joined(List<Extent> parts, long axis)
    {
        var size = parts.Sum(part => part.Size);
        return parts.TrueForAll(part => part.Dims is [1, _]) && axis is 1 or -1 ? Extent.Of([1, (long)size]) : new Extent(size);
    }

    private void Check(GraphProto graph, int inputCount)
    {
        Require(graph.Node.Count is > 0 and <= MaxNodes && graph.Initializer.Count <= MaxNodes, $"must have 1 to {MaxNodes} nodes, and at most as many tensors");
        Require(graph.SparseInitializer.Count == 0, "has sparse tensors. Export it with dense ones");
        foreach (var tensor in graph.Initializer)
        {
            Define(tensor.Name, Check(tensor));
        }

        var inputs = graph.Input.Where(input => !_values.ContainsKey(input.Name)).ToList();
        Require(inputs.Count == 1 && graph.Output.Count == 1, $"has {inputs.Count} input and {graph.Output.Count} output tensors. Export it with one of each");
        Require(inputs[0].Type?.TensorType is { ElemType: Float, Shape.Dim: [{ DimValue: 0 or 1 }, _] }, $"must take a float32 tensor of shape [rows, {inputCount}], where rows is free or 1");
        var columns = inputs[0].Type.TensorType.Shape.Dim[1].DimValue;
        Require(columns == inputCount || columns == 0, $"takes {columns} inputs, and the card names {inputCount}. Name the signals that it was trained on");
        Require(graph.Output[0].Type?.TensorType?.ElemType == Float, "must give a float32 tensor");
        Define(inputs[0].Name, Extent.Of([1, inputCount]));
        foreach (var node in graph.Node)
        {
            var extent = Check(node);
            foreach (var output in node.Output.Where(output => output.Length > 0))
            {
                Define(output, extent);
            }
        }
    }

    private Extent Check(TensorProto tensor)
    {
        Require(tensor.DataLocation == TensorProto.Types.DataLocation.Default && tensor.ExternalData.Count == 0, "keeps weights in another file. Export it as one file, without external data");
        Require(tensor.Dims.Count <= MaxRank && tensor.Dims.All(length => length > 0), $"has a tensor that is empty or has more than {MaxRank} dimensions");
        Require(tensor.DataType != Float || MemoryMarshal.Cast<byte, float>(tensor.RawData.Span).ToArray().Concat(tensor.FloatData).All(float.IsFinite), "has weights that are NaN or infinite. Train it again");
        return Extent.Of(tensor.Dims);
    }

    private Extent Check(NodeProto node)
    {
        Require(node.Attribute.All(each => each.G is null && each.SparseTensor is null && each.Graphs.Count + each.Tensors.Count + each.SparseTensors.Count == 0), "has a graph inside a node, which a feed-forward net does not need");
        var constants = node.Attribute.Select(each => each.T is null ? new Extent(Math.Max(1, each.Floats.Count + each.Ints.Count + each.Strings.Count)) : Check(each.T)).ToList();
        var inputs = node.Input.Where(input => input.Length > 0)
            .Select(input => _values.TryGetValue(input, out var extent) ? extent : throw Refusal($"uses \"{input}\" before any node gives it. Export it again")).ToList();
        return (node.Domain is "" or "ai.onnx" ? node.OpType : $"{node.Domain}.{node.OpType}", inputs) switch
        {
            ("Constant", []) when constants.Count == 1 => constants[0],
            ("Gemm", [var left, var right, ..]) => Product(left, right, Attribute(node, "transA") != 0, Attribute(node, "transB") != 0),
            ("MatMul", [var left, var right]) => Product(left, right, transposeLeft: false, transposeRight: false),
            ("Concat", [_, ..]) => Joined(inputs, Attribute(node, "axis")),
            ("Gather", [var data, var indices]) => new Extent(data.Size * indices.Size),
            (var op, [var first, ..]) when KeepShape.Contains(op) => first,
            (var op, [_, ..]) when Broadcast.Contains(op) => inputs.Aggregate(Broadcasted),
            (var op, [var first, ..]) when NeverGrow.Contains(op) => new Extent(first.Size),
            (var op, _) => throw Refusal($"uses the operator {op}, which is not among those of a feed-forward net. Export it with dense layers, activations and arithmetic only"),
        };
    }

    private Extent Product(Extent left, Extent right, bool transposeLeft, bool transposeRight)
    {
        if (right.Dims is not [var first, var second])
        {
            return new Extent(left.Size * right.Size);
        }

        var (depth, columns) = transposeRight ? (second, first) : (first, second);
        _work += left.Size * columns;
        return left.Dims is [var rows, var other] ? Extent.Of([transposeLeft ? other : rows, columns])
            : left.Dims is null && left.Size <= depth ? new Extent(columns)
            : new Extent(left.Size * columns / depth);
    }

    private void Define(string value, Extent extent)
    {
        _work += extent.Size;
        Require(_work <= MaxWork, $"needs more than {MaxWork:N0} operations for a row. Export a smaller net");
        Require(_values.TryAdd(value, extent), $"defines \"{value}\" twice. Export it again");
    }

    private void Require(bool holds, string rule)
    {
        if (!holds)
        {
            throw Refusal(rule);
        }
    }

    private BadInputException Refusal(string rule) => new($"{_name}: the net {rule}.");

    /// <summary>An upper bound on a tensor's count of numbers, and its shape where that is known.</summary>
    private sealed record Extent(double Size, long[]? Dims = null)
    {
        public static Extent Of(IEnumerable<long> dims)
        {
            long[] shape = [.. dims];
            return new Extent(shape.Aggregate(1.0, (size, length) => size * length), shape);
        }
    }
}
