using System.IO.Compression;
using System.Text;
using System.Text.Json.Nodes;
using FleetTwin.Battery.Models;
using FleetTwin.Battery.Tests.Nets;
using Google.Protobuf;

namespace FleetTwin.Battery.Tests.Models;

public class ModelFileTests
{
    // Reading a file of the largest allowed size takes a few copies of it.
    private const long MaxBytesForOneRead = 8L * ModelFile.MaxBytes;

    private static readonly ModelFile Aging = BuiltInModels.Get("samsung-30q");
    private static readonly ModelFile Imported = new(TestCards.Ndc with { Kind = ModelKinds.NdcNet1, Net = new NetCard(["soc", "currentA"], NetOutput.Residual) }, TestNets.Tanh().ToByteArray());

    [Fact]
    public void A_model_is_the_same_bytes_after_it_is_read_back() => Assert.Equal(Aging.ToBytes(), ModelFile.Read(Aging.ToBytes(), "copy").ToBytes());

    [Fact]
    public void Every_built_in_model_has_credit_and_a_licence_and_never_saw_a_test_cycle() => Assert.All(BuiltInModels.Names, name =>
    {
        var card = BuiltInModels.Get(name).Card;
        Assert.Equal(name, card.Name);
        Assert.False(string.IsNullOrEmpty(card.Credit) || string.IsNullOrEmpty(card.Licence));
        Assert.NotEmpty(card.Scores);
        Assert.DoesNotContain(card.Scores, score => score.Log.Contains("udds", StringComparison.OrdinalIgnoreCase) || score.Log.Contains("la92", StringComparison.OrdinalIgnoreCase));
    });

    [Fact]
    public void An_unknown_name_lists_the_built_in_models() =>
        Assert.Contains("samsung-30t", Assert.Throws<BadInputException>(() => ModelFile.Load("samsung-99")).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("""{"version": 2, "anything": []}""", "Update FleetTwin")]
    [InlineData("""{"version": 1, "name": "x", "kind": "twin"}""", "capacityAh")]
    [InlineData("""{"version": 1, "name": "x", "kind": "twin", "capacityAh": -3}""", "capacityAh")]
    [InlineData("""{"version": 1, "name": "x", "kind": "twin", "capacityAh": 3}""", "twin in the card")]
    [InlineData("""{"version": 1, "name": "x", "kind": "lstm", "capacityAh": 3}""", "kind in the card")]
    public void A_card_that_cannot_be_used_is_refused_with_the_cause(string card, string cause) => AssertRefused(cause, Zip(Encoding.UTF8.GetBytes(card), []));

    [Fact]
    public void A_card_that_names_a_net_needs_one() => AssertRefused("no net.onnx", Zip(CardJson.Write(Aging.Card), []));

    [Fact]
    public void A_zip_bomb_is_refused_before_it_is_unpacked()
    {
        var bomb = Zip(CardJson.Write(Aging.Card), new byte[100 << 20]);
        var before = GC.GetAllocatedBytesForCurrentThread();

        AssertRefused("larger than the limit", bomb);

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, MaxBytesForOneRead);
    }

    [Fact]
    public void An_oversized_file_is_refused() => AssertRefused("larger than the limit", new byte[ModelFile.MaxBytes + 1]);

    [Fact]
    public void A_damaged_archive_is_refused_or_gives_the_same_model()
    {
        var (random, bytes) = (new Random(1), Imported.ToBytes());
        var read = Enumerable.Range(0, 1500).Select(_ => ReadAndRun(Mutated(bytes, random))).OfType<ModelFile>().ToList();

        Assert.InRange(read.Count, 1, 750);
        Assert.All(read, model => Assert.Equal(bytes, model.ToBytes()));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_mutated_net_is_refused_or_predicts_finite_voltages(bool imported)
    {
        var (random, file) = (new Random(2), imported ? Imported : Aging);
        var card = CardJson.Write(file.Card);

        Assert.InRange(Enumerable.Range(0, 500).Count(_ => ReadAndRun(Zip(card, Mutated(file.Onnx.ToArray(), random))) is not null), 1, 499);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_mutated_card_is_refused_or_predicts_finite_voltages(bool imported)
    {
        var (random, file) = (new Random(3), imported ? Imported : Aging);
        string[] values = ["null", "0", "-1", "1e-300", "1e300", "1e999", "0.5", "3", "\"\"", "\"soc\"", "\"\\ud800\"", "[]", "[null]", "[0,0]", "{}", "true"];
        byte[] Card()
        {
            var root = JsonNode.Parse(CardJson.Write(file.Card)) ?? throw new InvalidOperationException();
            var node = root;
            do
            {
                node = Children(node)[random.Next(Children(node).Count)];
            }
            while (Children(node).Count > 0 && random.Next(5) > 0);
            node.ReplaceWith("@@");
            return Encoding.UTF8.GetBytes(root.ToJsonString().Replace("\"@@\"", values[random.Next(values.Length)], StringComparison.Ordinal));
        }

        Assert.InRange(Enumerable.Range(0, 600).Count(_ => ReadAndRun(Zip(Card(), file.Onnx.ToArray())) is not null), 1, 599);
    }

    private static List<JsonNode> Children(JsonNode node) => [.. (node as JsonArray ?? (node as JsonObject)?.Select(member => member.Value) ?? []).OfType<JsonNode>()];

    /// <summary>Null if the file is refused. Any other exception, an infinite voltage or runaway memory fails the test.</summary>
    private static ModelFile? ReadAndRun(byte[] bytes)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        try
        {
            var model = CellModel.From(ModelFile.Read(bytes, "mutant"));
            var (state, condition) = (model.AtRest(0.7), new CellCondition(0.9, 1));
            model.Advance(ref state, -3, 10, 20, condition);
            var prediction = model.Predict(state, -3, 20, condition);
            Assert.True(double.IsFinite(prediction.Voltage + prediction.Sigma + prediction.OcvSlope + model.SocAtOcv(3.6)), $"{prediction}");
            return model.File;
        }
        catch (BadInputException refusal)
        {
            Assert.StartsWith("mutant", refusal.Message, StringComparison.Ordinal);
            return null;
        }
        finally
        {
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, MaxBytesForOneRead);
        }
    }

    private static byte[] Mutated(byte[] original, Random random)
    {
        var bytes = original.ToList();
        for (var edits = random.Next(1, 4); edits > 0 && bytes.Count > 1; edits--)
        {
            var at = random.Next(bytes.Count);
            switch (random.Next(6))
            {
                case 0:
                    bytes.RemoveRange(at, random.Next(bytes.Count - at));
                    break;
                case 1:
                    bytes.Insert(at, (byte)random.Next(256));
                    break;
                case 2:
                    bytes[at] = 0xFF;
                    break;
                default:
                    bytes[at] ^= (byte)(1 << random.Next(8));
                    break;
            }
        }

        return [.. bytes];
    }

    private static byte[] Zip(byte[] card, byte[] onnx)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, content) in new[] { ("card.json", card), ("net.onnx", onnx) }.Where(entry => entry.Item2.Length > 0))
            {
                using var entry = archive.CreateEntry(name, CompressionLevel.Fastest).Open();
                entry.Write(content);
            }
        }

        return bytes.ToArray();
    }

    private static void AssertRefused(string cause, byte[] bytes)
    {
        var message = Assert.Throws<BadInputException>(() => ModelFile.Read(bytes, "mine.ftmodel")).Message;
        Assert.StartsWith("mine.ftmodel", message, StringComparison.Ordinal);
        Assert.Contains(cause, message, StringComparison.Ordinal);
    }
}
