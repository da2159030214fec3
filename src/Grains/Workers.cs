using System.Threading.RateLimiting;
using FleetTwin.Contracts;

namespace FleetTwin.Grains;

/// <summary>Where a silo computes answers, off the grains' turns. Long ones have a queue of their own, so that they delay no power limit.</summary>
internal sealed class Workers : IDisposable
{
    public WorkQueue Quick { get; } = new(Environment.ProcessorCount);

    /// <summary>Leaves half of the cores to telemetry.</summary>
    public WorkQueue Slow { get; } = new(Math.Max(1, Environment.ProcessorCount / 2));

    public void Dispose()
    {
        Quick.Dispose();
        Slow.Dispose();
    }
}

/// <summary>Runs a bounded number of jobs at once on the thread pool, and refuses when too many wait.</summary>
internal sealed class WorkQueue(int atOnce) : IDisposable
{
    // More than a room of dashboards asks for at one moment.
    private const int MaxWaiting = 256;

    private readonly ConcurrencyLimiter _limiter = new(new ConcurrencyLimiterOptions { PermitLimit = atOnce, QueueLimit = MaxWaiting });

    public Task<T> RunAsync<T>(Func<T> job) => RunAsync(() => Task.FromResult(job()));

    public async Task<T> RunAsync<T>(Func<Task<T>> job)
    {
        using var lease = await _limiter.AcquireAsync();
        return lease.IsAcquired ? await Task.Run(job) : throw new UnavailableException("Too many questions are waiting for an answer. Ask again shortly.");
    }

    public void Dispose() => _limiter.Dispose();
}
