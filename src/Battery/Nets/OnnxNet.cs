using Google.Protobuf;
using Onnx;

namespace FleetTwin.Battery.Nets;

/// <summary>Turns the bytes of an ONNX file into a net that is safe to run, or says why it cannot.</summary>
internal static class OnnxNet
{
    /// <summary>A million weights; the paper's nets have fifteen hundred.</summary>
    public const int MaxBytes = 4 << 20;

    /// <param name="name">What to call the file in a message.</param>
    public static INet Load(byte[] onnx, int inputCount, string name)
    {
        if (onnx.Length > MaxBytes)
        {
            throw new BadInputException($"{name}: the net has {onnx.Length:N0} bytes, and the limit is {MaxBytes:N0}. Export a smaller net.");
        }

        var graph = Parse(onnx, name);
        if (graph.Output.Count != 1)
        {
            throw new BadInputException($"{name}: the net has {graph.Output.Count} outputs. Export it with one.");
        }

        var net = DenseOnnx.Recognise(graph) ?? throw new BadInputException($"{name}: the net is not a chain of dense layers.");
        return net.InputCount == inputCount ? net : throw new BadInputException($"{name}: the net takes {net.InputCount} inputs, but the card names {inputCount}.");
    }

    private static GraphProto Parse(byte[] onnx, string name)
    {
        var refusal = $"{name} is not an ONNX model, or is cut short. Export the net again.";
        try
        {
            return ModelProto.Parser.ParseFrom(onnx).Graph ?? throw new BadInputException(refusal);
        }
        catch (InvalidProtocolBufferException error)
        {
            throw new BadInputException(refusal, error);
        }
    }
}
