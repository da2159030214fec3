using FleetTwin.Battery;
using FleetTwin.Battery.Twins;

namespace FleetTwin.Lab.Simulation;

/// <summary>How a simulation is laid onto the clock.</summary>
/// <param name="DurationS">Simulated time to play at the given speed.</param>
/// <param name="Speed">Simulated seconds a second. Infinity is as fast as the frames are taken.</param>
/// <param name="Live">Whether to go on in real time afterwards, until cancelled.</param>
internal sealed record Playback(double DurationS, double Speed = double.PositiveInfinity, bool Live = false)
{
    /// <summary>The <see cref="PackSpec.StartTimeS"/> at which a playback that begins now ends at the present.</summary>
    public double StartTimeS(TimeProvider time) => Math.Floor(UnixTime.ToSeconds(time.GetUtcNow()) - DurationS + (DurationS / Speed));

    /// <summary>A pack's frames before the live part: one at rest, and one for each step.</summary>
    public long FrameCount(PackSpec spec) => (long)(DurationS / spec.StepS) + 1;

    public void Validate()
    {
        SimulationInput.Require("The duration in seconds", DurationS, 0, SimulationInput.MaxDurationS);
        if (Speed is not >= 1)
        {
            throw new BadInputException($"The speed is {Speed}, at which the frames would fall ever further behind the clock. Use 1 or more.");
        }
    }
}

/// <summary>Hands a fleet's frames to a publisher, all packs in step. No frame is handed over before the clock has reached its time.</summary>
internal static class FleetPlayer
{
    // About 100 kB of JSON: large enough to make the most of each acknowledgement, and small enough for any broker.
    private const int ReadingsPerBatch = 8000;

    // Frames that fall due faster than this are sent together.
    private const double ShortestWaitS = 0.05;

    /// <param name="publish">Takes a pack's name and its next frames. Calls do not overlap.</param>
    public static async Task RunAsync(
        SimulatedFleet fleet, Playback playback, Func<string, Frame[], CancellationToken, Task> publish, TimeProvider time, CancellationToken cancellation)
    {
        playback.Validate();
        var spec = fleet.Spec;
        var batchFrames = Math.Clamp(ReadingsPerBatch / spec.Cells, 1, 500);
        var pacedFrames = playback.FrameCount(spec);
        var endFrame = playback.Live ? long.MaxValue : pacedFrames;
        var began = time.GetTimestamp();
        for (long frame = 0; frame < endFrame;)
        {
            cancellation.ThrowIfCancellationRequested();
            var count = 0;
            while (count < batchFrames && frame + count < endFrame && WaitS(frame + count) <= 0)
            {
                count++;
            }

            for (var index = 0; index < fleet.Packs.Count && count > 0; index++)
            {
                var pack = fleet.Packs[index];
                await publish(SimulatedFleet.PackName(index), [.. Enumerable.Range(0, count).Select(_ => pack.Next())], cancellation);
            }

            frame += count;
            if (frame < endFrame && WaitS(frame) is > 0 and var waitS)
            {
                await Task.Delay(TimeSpan.FromSeconds(Math.Clamp(waitS, ShortestWaitS, spec.StepS)), time, cancellation);
            }
        }

        double WaitS(long frame)
        {
            var untilItsTimeS = spec.StartTimeS + (frame * spec.StepS) - UnixTime.ToSeconds(time.GetUtcNow());
            var untilItsTurnS = (Math.Min(frame, pacedFrames - 1) * spec.StepS / playback.Speed) - time.GetElapsedTime(began).TotalSeconds;
            return Math.Max(untilItsTimeS, untilItsTurnS);
        }
    }
}
