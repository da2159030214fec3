using System.Text.Json;
using FleetTwin.Battery;
using FleetTwin.Battery.Models;
using FleetTwin.Battery.Twins;
using FleetTwin.Lab.Simulation;

namespace FleetTwin.Server.Tests.Helpers;

/// <summary>Simulated telemetry, as a sender writes it, and what an undisturbed twin makes of it.</summary>
internal static class Payloads
{
    public const string Model = "simulated-ev";

    /// <summary>2024-01-01T00:00:00Z.</summary>
    public const double StartS = 1_704_067_200;

    public static SimulatedPack Pack(int cells, long seed = 1, double stepS = 10) => new(new PackSpec { Cells = cells, Seed = seed, StepS = stepS, StartTimeS = StartS });

    public static Frame[] Take(this SimulatedPack pack, int frames) => [.. Enumerable.Range(0, frames).Select(_ => pack.Next())];

    public static string Json(params IEnumerable<Frame> frames) =>
        JsonSerializer.Serialize(frames.Select(frame => new { time = frame.TimeS, current = frame.CurrentA, voltages = Readings(frame.Voltages), temperatures = Readings(frame.Temperatures) }));

    public static string PathOf(string fleet, string pack) => $"/api/v1/fleets/{fleet}/packs/{pack}";

    public static LocalPack Undisturbed(IReadOnlyList<Frame> frames)
    {
        var twin = new LocalPack(new TwinSettings(CellModel.From(BuiltInModels.Get(Model))), frames[0].Voltages.Length);
        twin.Advance([.. frames]);
        return twin;
    }

    /// <summary>Asserts that a served pack has applied exactly these frames, and that every field of every cell is the library's own.</summary>
    public static void AssertApplied(IReadOnlyList<Frame> frames, JsonElement pack)
    {
        Assert.Equal(frames.Count, pack.GetProperty("frames").GetInt32());
        Assert.Equal(JsonSerializer.Serialize(Undisturbed(frames).Cells, TwinJson.Options), pack.GetProperty("cells").GetRawText());
    }

    public static string? Text(this JsonElement json, string name) => json.GetProperty(name).GetString();

    public static double Number(this JsonElement json, string name) => json.GetProperty(name).GetDouble();

    private static IEnumerable<float?> Readings(float[] readings) => readings.Select(reading => float.IsNaN(reading) ? null : (float?)reading);
}
