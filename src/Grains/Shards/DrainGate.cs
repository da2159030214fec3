namespace FleetTwin.Grains.Shards;

/// <summary>Lets a silo that is about to stop finish the packs that it is working on, and start no more. What waits is safe in the journal.</summary>
internal sealed class DrainGate
{
    private int working;
    private volatile bool closed;

    public bool IsClosed => closed;

    public async Task RunAsync(Func<Task> work)
    {
        Interlocked.Increment(ref working);
        try
        {
            await work();
        }
        finally
        {
            Interlocked.Decrement(ref working);
        }
    }

    public async Task CloseAsync(CancellationToken cancellationToken)
    {
        closed = true;
        while (Volatile.Read(ref working) > 0)
        {
            await Task.Delay(TimeSpan.FromMilliseconds(20), cancellationToken);
        }
    }
}
