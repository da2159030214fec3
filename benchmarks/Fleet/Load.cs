using System.Buffers;
using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Unicode;
using FleetTwin.Lab.Simulation;

namespace FleetTwin.Benchmarks.Fleet;

/// <summary>A simulated fleet of 100-cell packs on the road and at the charger, publishing over MQTT.</summary>
/// <param name="StepS">The time between a pack's frames.</param>
/// <param name="MessagesPerSecond">Over the whole fleet. Null sends as fast as the server acknowledges.</param>
internal sealed record Load(int Packs, int Connections, double StepS = 1, int FramesPerMessage = 1, double? MessagesPerSecond = null)
{
    public const int CellsPerPack = 100;
    public const string Fleet = "simulated";

    // The packs follow this many simulations, each pack from a moment of its own. They are rendered before the clock starts.
    private const int Simulations = 4;
    private const int StartFrames = 1_000;
    private const int MaxFrames = 12_000;
    private const int FramesInFlight = 4_000;
    private const int FlushBytes = 64 << 10;
    private const double StartS = 1_700_000_000;

    private static readonly Dictionary<double, byte[][][]> Rendered = [];

    public long Cells => (long)Packs * CellsPerPack;

    public Latencies Acknowledgements { get; } = new();

    public static Load RealTime(int packs, int connections, double stepS) => new(packs, connections, stepS, 1, packs / stepS);

    /// <summary>Connects, and returns the task that publishes until it is cancelled.</summary>
    public async Task<Task> StartAsync(int port, CancellationToken stop)
    {
        var frames = Rendered.GetValueOrDefault(StepS) ?? (Rendered[StepS] = [.. Enumerable.Range(1, Simulations).Select(Render)]);
        var publishers = new List<Publisher>();
        for (var i = 0; i < Connections; i++)
        {
            publishers.Add(await Publisher.ConnectAsync(port, Math.Max(20, FramesInFlight / FramesPerMessage / Connections), Acknowledgements));
        }

        var started = Stopwatch.GetTimestamp();
        return Task.WhenAll(publishers.Select((publisher, i) => Task.Run(() => PublishAsync(publisher, i, frames, started, stop))));
    }

    private byte[][] Render(int seed)
    {
        var pack = new SimulatedPack(new PackSpec { Cells = CellsPerPack, Seed = seed, StepS = StepS });
        static string List(float[] values) => string.Join(',', values.Select(value => value.ToString(CultureInfo.InvariantCulture)));
        return [.. Enumerable.Range(0, int.MaxValue).Select(_ => pack.Next()).SkipWhile(frame => Math.Abs(frame.CurrentA) < 5).Take(StartFrames + MaxFrames).Select(frame =>
            Encoding.UTF8.GetBytes(string.Create(CultureInfo.InvariantCulture, $",\"current\":{frame.CurrentA},\"voltages\":[{List(frame.Voltages)}],\"temperatures\":[{List(frame.Temperatures)}]}}")))];
    }

    private async Task PublishAsync(Publisher publisher, int first, byte[][][] frames, long started, CancellationToken stop)
    {
        using var connection = publisher;
        var packs = Enumerable.Range(0, Packs).Where(pack => pack % Connections == first).Select(pack => (pack, Encoding.UTF8.GetBytes($"fleettwin/v1/{Fleet}/p{pack}/telemetry"))).ToArray();
        var payload = new ArrayBufferWriter<byte>();
        for (var round = 0; (round + 1) * FramesPerMessage <= MaxFrames; round++)
        {
            foreach (var (pack, topic) in packs)
            {
                var due = MessagesPerSecond is { } rate ? started + (long)((((double)round * Packs) + pack) / rate * Stopwatch.Frequency) : Stopwatch.GetTimestamp();
                var early = Stopwatch.GetElapsedTime(Stopwatch.GetTimestamp(), due);
                if (publisher.BufferedBytes > 0 && (early > TimeSpan.Zero || !publisher.HasRoom || publisher.BufferedBytes > FlushBytes))
                {
                    await publisher.FlushAsync(stop);
                }

                await (early > TimeSpan.Zero ? Task.Delay(early + TimeSpan.FromMilliseconds(1), stop) : Task.CompletedTask);
                await publisher.WaitForRoomAsync(stop);
                Write(payload, frames[pack % Simulations].AsSpan(pack * 37 % StartFrames), round * FramesPerMessage, pack);
                publisher.Add(topic, payload.WrittenSpan, due);
            }
        }

        await publisher.FlushAsync(stop);
    }

    private void Write(ArrayBufferWriter<byte> payload, ReadOnlySpan<byte[]> frames, int firstFrame, int pack)
    {
        const int MaxHeadBytes = 32;
        payload.ResetWrittenCount();
        for (var i = 0; i < FramesPerMessage; i++)
        {
            Utf8.TryWrite(payload.GetSpan(MaxHeadBytes), CultureInfo.InvariantCulture, $"{(i == 0 ? '[' : ',')}{{\"time\":{(long)(StartS + (pack * 7) + ((firstFrame + i) * StepS))}", out var written);
            payload.Advance(written);
            payload.Write(frames[firstFrame + i]);
        }

        payload.Write("]"u8);
    }
}
