namespace FleetTwin.Grains.Shards;

/// <summary>Lets a silo that is about to stop finish the packs that it is working on, and start no more. What waits is safe in the journal.</summary>
internal sealed class DrainGate
{
    private int _working;
    private volatile bool _closed;

    public bool IsClosed => _closed;

    public async Task RunAsync(Func<Task> work)
    {
        Interlocked.Increment(ref _working);
        try
        {
            await work();
        }
        finally
        {
            Interlocked.Decrement(ref _working);
        }
    }

    public async Task CloseAsync(CancellationToken cancellationToken)
    {
        _closed = true;
        while (Volatile.Read(ref _working) > 0)
        {
            await Task.Delay(TimeSpan.FromMilliseconds(20), cancellationToken);
        }
    }
}
