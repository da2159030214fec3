using Microsoft.Extensions.Logging;

namespace FleetTwin.Silo.Clustering;

/// <summary>Has a gateway wait for its cluster for as long as that takes, and say why.</summary>
internal sealed partial class ClusterWait(ILogger<ClusterWait> logger) : IClientConnectionRetryFilter
{
    /// <summary>How soon a gateway learns of a new silo, and how long it waits before it tries the cluster again.</summary>
    public static readonly TimeSpan Interval = TimeSpan.FromSeconds(3);

    public async Task PauseAsync(Exception cause, CancellationToken cancellationToken)
    {
        LogWaiting(logger, cause.Message.Split('\n')[0]);
        await Task.Delay(Interval, cancellationToken);
    }

    public async Task<bool> ShouldRetryConnectionAttempt(Exception exception, CancellationToken cancellationToken)
    {
        await PauseAsync(exception, cancellationToken);
        return true;
    }

    [LoggerMessage(LogLevel.Warning, "Waiting for the cluster: {Cause}")]
    private static partial void LogWaiting(ILogger logger, string cause);
}
