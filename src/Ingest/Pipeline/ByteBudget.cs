namespace FleetTwin.Ingest.Pipeline;

/// <summary>Bounds the memory of messages in flight. Takers wait their turn, and may overdraw by one message, so that any size gets through.</summary>
internal sealed class ByteBudget(long bytes)
{
    private readonly Queue<(int Bytes, TaskCompletionSource Turn)> _waiting = new();
    private long _free = bytes;

    public Task TakeAsync(int bytes)
    {
        lock (_waiting)
        {
            if (_free > 0)
            {
                _free -= bytes;
                return Task.CompletedTask;
            }

            var turn = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            _waiting.Enqueue((bytes, turn));
            return turn.Task;
        }
    }

    public void Return(int bytes)
    {
        lock (_waiting)
        {
            _free += bytes;
            while (_free > 0 && _waiting.TryDequeue(out var next))
            {
                _free -= next.Bytes;
                next.Turn.SetResult();
            }
        }
    }
}
