using System.Diagnostics;

namespace FleetTwin.Contracts.Grains;

/// <summary>Repeats a grain call that is safe to repeat while the cluster replaces a lost silo.</summary>
internal static class Retry
{
    // Longer than the cluster takes to declare a silo dead.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(250);

    public static async Task<T> CallAsync<T>(Func<Task<T>> call)
    {
        var started = Stopwatch.GetTimestamp();
        while (true)
        {
            try
            {
                return await call().ConfigureAwait(false);
            }
            catch (Exception error) when (IsTransient(error))
            {
                if (Stopwatch.GetElapsedTime(started) > Patience)
                {
                    throw new UnavailableException("The silo that holds this data does not answer. Try again shortly.");
                }
            }

            await Task.Delay(Pause).ConfigureAwait(false);
        }
    }

    public static Task CallAsync(Func<Task> call) => CallAsync(async () =>
    {
        await call().ConfigureAwait(false);
        return true;
    });

    public static bool IsTransient(Exception error) => error is OrleansException or TimeoutException;
}
