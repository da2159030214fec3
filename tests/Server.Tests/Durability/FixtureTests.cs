using System.IO.Compression;
using System.Text.Json;
using FleetTwin.Battery.Models;
using FleetTwin.Server.Tests.Helpers;

namespace FleetTwin.Server.Tests.Durability;

/// <summary>
/// Stores that releases wrote, from simulated telemetry, which every later version must open whole. Each has every kind of
/// document and of journal entry, and comes with the answers that its own version gave.
/// </summary>
public sealed class FixtureTests
{
    private static readonly string Folder = Repository.PathOf("tests/Server.Tests/Fixtures");
    private static readonly string Checkpointed = Payloads.PathOf("vans", "checkpointed");
    private static readonly string Journaled = Payloads.PathOf("vans", "journaled");

    // What was stored, which no later estimator may change.
    private static readonly string[] Stored =
        ["/api/v1/alerts?pack=checkpointed", "/api/v1/rejections", "/api/v1/fleets/vans", $"{Checkpointed}/history", $"{Journaled}/history", $"{Checkpointed}/cells/1/history?resolution=hourly"];

    public static TheoryData<string> Stores => [.. Directory.GetFiles(Folder, "*.db.gz").Select(file => Path.GetFileName(file)[..^".db.gz".Length])];

    [Theory]
    [MemberData(nameof(Stores))]
    public async Task A_store_from_an_earlier_version_opens_whole_and_carries_on(string name)
    {
        using var server = new ServerProcess([]);
        await using (var packed = new GZipStream(File.OpenRead(Path.Combine(Folder, $"{name}.db.gz")), CompressionMode.Decompress))
        await using (var database = File.Create(Path.Combine(Directory.CreateDirectory(server.Data).FullName, "fleettwin.db")))
        {
            await packed.CopyToAsync(database);
        }

        await server.StartAsync();
        var answers = JsonElement.Parse(await File.ReadAllTextAsync(Path.Combine(Folder, $"{name}.json")));
        foreach (var path in Stored)
        {
            AssertHolds(answers.GetProperty(path), await server.GetAsync(path), path);
        }

        foreach (var path in new[] { Checkpointed, Journaled })
        {
            var (then, now) = (answers.GetProperty(path), await server.GetAsync(path));
            Array.ForEach(["frames", "time", "model", "settings"], field => AssertHolds(then.GetProperty(field), now.GetProperty(field), field));
            Assert.Equal(then.GetProperty("cells")[0].Number("soc"), now.GetProperty("cells")[0].Number("soc"), 0.02);
            Assert.Equal(then.Number("frames"), (await server.ListAsync($"{path}/cells/1/history")).Length);
            await server.PostAsync($"{path}/telemetry", """{"current": 0, "voltages": [3.9, 3.9, 3.9]}""");
            Assert.Equal(then.Number("frames") + 1, (await server.GetAsync(path)).Number("frames"));
        }

        var model = ModelFile.Load(Path.Combine(Folder, $"{name}.ftmodel"));
        Assert.Equal(answers.Number("modelVoltage"), VoltageOf(model), 1e-4);
        Assert.Equal(await File.ReadAllBytesAsync(Path.Combine(Folder, $"{name}.ftmodel")), await server.Http.GetByteArrayAsync("/api/v1/models/ours/file"));
    }

    [Fact]
    public async Task Write_a_fixture_of_this_version()
    {
        var name = Environment.GetEnvironmentVariable("FLEETTWIN_WRITE_FIXTURE");
        Assert.SkipWhen(name is null, "Set FLEETTWIN_WRITE_FIXTURE to a new fixture's name to write one.");
        var model = BuiltInModels.Get(Payloads.Model);
        using var server = await ServerProcess.StartAsync([], """{ "twins": { "shards": 2, "checkpointIntervalS": 86400 } }""");
        (await server.Http.PutAsync("/api/v1/models/ours", new ByteArrayContent(model.ToBytes()))).EnsureSuccessStatusCode();
        await server.PutAsync("/api/v1/fleets/vans", """{"model": "ours"}""");
        foreach (var path in new[] { Checkpointed, Journaled })
        {
            await FillAsync(server, path);
        }

        // Asking for a fit checkpoints the pack, and then finds too little data.
        await server.SendAsync(HttpMethod.Post, $"{Checkpointed}/fit", null, System.Net.HttpStatusCode.BadRequest);
        await server.SendAsync(HttpMethod.Post, $"{Journaled}/telemetry", "{", System.Net.HttpStatusCode.BadRequest);
        var answers = new Dictionary<string, object> { ["modelVoltage"] = VoltageOf(model) };
        foreach (var path in Stored.Append(Checkpointed).Append(Journaled))
        {
            answers[path] = await server.GetAsync(path);
        }

        server.Process.Signal("TERM");
        await server.Process.WaitAsync();
        await using var packed = new GZipStream(File.Open(Path.Combine(Folder, $"{name}.db.gz"), FileMode.CreateNew), CompressionLevel.SmallestSize);
        await packed.WriteAsync(await File.ReadAllBytesAsync(Path.Combine(server.Data, "fleettwin.db")));
        await File.WriteAllTextAsync(Path.Combine(Folder, $"{name}.json"), JsonSerializer.Serialize(answers));
        model.Save(Path.Combine(Folder, $"{name}.ftmodel"));
    }

    private static async Task FillAsync(ServerProcess server, string path)
    {
        await server.PostAsync($"{path}/telemetry", """{"time": 0, "current": 0, "voltages": [3.7]}""");
        await server.SendAsync(HttpMethod.Delete, path, null, System.Net.HttpStatusCode.NoContent);
        await server.PutAsync(path, """{"capacityAh": 60, "limits": {"minVoltage": 2.8}, "labels": ["one", null, "drei ä"]}""");
        var frames = Payloads.Pack(cells: 3, stepS: 60).Take(70).Select((frame, i) => i < 65 ? frame : frame with { Voltages = [frame.Voltages[0], float.NaN, 4.45f] });
        await server.PostAsync($"{path}/telemetry", Payloads.Json(frames));
        var alert = (await server.ListAsync($"/api/v1/alerts?pack={path.Split('/')[^1]}&kind=limit"))[0];
        await server.PostAsync($"/api/v1/alerts/{alert.Text("id")}/acknowledge", """{"note": "Charger checked"}""");
        await server.PostAsync($"{path}/cells/2/replace");
    }

    private static double VoltageOf(ModelFile file)
    {
        var model = CellModel.From(file);
        var circuit = model.AtRest(0.6);
        model.Advance(ref circuit, -model.CapacityAh, 60, 25, CellCondition.New);
        return model.Predict(circuit, -model.CapacityAh, 25, CellCondition.New).Voltage;
    }

    /// <summary>A later version may add fields, and must keep the ones that there were.</summary>
    private static void AssertHolds(JsonElement then, JsonElement now, string where)
    {
        switch (then.ValueKind)
        {
            case JsonValueKind.Object:
                then.EnumerateObject().ToList().ForEach(field => AssertHolds(field.Value, now.GetProperty(field.Name), $"{where}.{field.Name}"));
                break;
            case JsonValueKind.Array:
                Assert.Equal((where, then.GetArrayLength()), (where, now.GetArrayLength()));
                then.EnumerateArray().Zip(now.EnumerateArray()).ToList().ForEach(pair => AssertHolds(pair.First, pair.Second, where));
                break;
            default:
                Assert.True(JsonElement.DeepEquals(then, now), $"{where} was {then}, and is {now}");
                break;
        }
    }
}
