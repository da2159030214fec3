namespace FleetTwin.Ingest.Pipeline;

/// <summary>Bounds the memory of messages in flight. Takers wait their turn, and may overdraw by one message, so that any size gets through.</summary>
internal sealed class ByteBudget(long bytes)
{
    private readonly Queue<(int Bytes, TaskCompletionSource Turn)> waiting = new();
    private long free = bytes;

    public Task TakeAsync(int bytes)
    {
        lock (waiting)
        {
            if (free > 0)
            {
                free -= bytes;
                return Task.CompletedTask;
            }

            var turn = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            waiting.Enqueue((bytes, turn));
            return turn.Task;
        }
    }

    public void Return(int bytes)
    {
        lock (waiting)
        {
            free += bytes;
            while (free > 0 && waiting.TryDequeue(out var next))
            {
                free -= next.Bytes;
                next.Turn.SetResult();
            }
        }
    }
}
