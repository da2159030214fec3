using FleetTwin.Battery;
using FleetTwin.Lab.Simulation;
using Microsoft.Extensions.Time.Testing;

namespace FleetTwin.Lab.Tests.Simulation;

public sealed class FleetPlayerTests
{
    private readonly FakeTimeProvider _time = new(DateTimeOffset.UnixEpoch.AddYears(56));
    private readonly List<(string Pack, double TimeS, double SentS)> _sent = [];

    private double NowS => UnixTime.ToSeconds(_time.GetUtcNow());

    [Fact]
    public async Task At_full_speed_every_frame_is_sent_once_and_the_last_is_the_present()
    {
        await Play(new Playback(DurationS: 86_400), CancellationToken.None);

        Assert.All(_sent.GroupBy(frame => frame.Pack), pack =>
            Assert.Equal(Enumerable.Range(0, 8641).Select(index => NowS - 86_400 + (10 * index)), pack.Select(frame => frame.TimeS)));
        Assert.Equal(2 * 8641, _sent.Count);
    }

    [Fact]
    public async Task A_fast_run_keeps_its_pace_and_then_follows_the_clock_without_passing_it()
    {
        using var stop = new CancellationTokenSource();
        var startS = NowS;

        var playing = Play(new Playback(DurationS: 600, Speed: 60, Live: true), stop.Token);
        await Eventually.HoldsAsync("live frames", () =>
        {
            _time.Advance(TimeSpan.FromSeconds(4));
            lock (_sent)
            {
                return _sent.Exists(frame => frame.TimeS > startS + 30);
            }
        });
        await stop.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => playing);
        Assert.All(_sent, frame => Assert.True(frame.TimeS <= frame.SentS));
        Assert.All(_sent, frame => Assert.True(frame.SentS - startS >= Math.Min(10, (frame.TimeS - _sent[0].TimeS) / 60)));
    }

    private Task Play(Playback playback, CancellationToken cancellation) => FleetPlayer.RunAsync(
        new SimulatedFleet("test", 2, new PackSpec { Cells = 2, StartTimeS = playback.StartTimeS(_time) }),
        playback,
        (pack, frames, _) =>
        {
            lock (_sent)
            {
                _sent.AddRange(frames.Select(frame => (pack, frame.TimeS, NowS)));
            }

            return Task.CompletedTask;
        },
        _time,
        cancellation);
}
