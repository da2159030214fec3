using Google.Protobuf;
using Microsoft.ML.OnnxRuntime;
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

        var model = Parse(onnx, name);
        OnnxRules.Check(model, inputCount, name);
        return DenseOnnx.Recognise(model.Graph) is { } dense && dense.InputCount == inputCount ? dense : LoadInRuntime(Stripped(model), inputCount, name);
    }

    private static ModelProto Parse(byte[] onnx, string name)
    {
        var refusal = $"{name}: the net is not an ONNX model, or is cut short. Export it again.";
        try
        {
            return ModelProto.Parser.WithDiscardUnknownFields(true).ParseFrom(onnx) is { Graph: not null } model ? model : throw new BadInputException(refusal);
        }
        catch (InvalidProtocolBufferException error)
        {
            throw new BadInputException(refusal, error);
        }
    }

    /// <summary>Only what the rules have looked at reaches the runtime: no functions, no training graphs, no settings in the metadata.</summary>
    private static byte[] Stripped(ModelProto model) => new ModelProto
    {
        IrVersion = model.IrVersion,
        OpsetImport = { model.OpsetImport },
        Graph = new GraphProto { Name = "net", Node = { model.Graph.Node }, Initializer = { model.Graph.Initializer }, Input = { model.Graph.Input }, Output = { model.Graph.Output } },
    }.ToByteArray();

    private static OnnxRuntimeNet LoadInRuntime(byte[] onnx, int inputCount, string name)
    {
        try
        {
            var net = OnnxRuntimeNet.Load(onnx, inputCount);
            return net.Run(new float[inputCount]).Length is not 1 and var count
                ? throw new BadInputException($"{name}: the net gives {count} numbers for a row. Export it with one output.")
                : net;
        }
        catch (OnnxRuntimeException error)
        {
            throw new BadInputException($"{name}: ONNX Runtime cannot run the net. Export it again. ({error.Message.ReplaceLineEndings(" ").Trim()})", error);
        }
    }
}
