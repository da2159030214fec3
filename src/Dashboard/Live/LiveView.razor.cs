using Microsoft.AspNetCore.Components;

namespace FleetTwin.Dashboard.Live;

/// <summary>Loads data, shows it, and keeps it fresh. One load runs at a time, and a failure shows in place of the data.</summary>
public sealed partial class LiveView<T> : IDisposable
    where T : class
{
    // A view rests this many times as long as its last load took, so that an open page takes a twentieth of a core at most.
    private const int RestPerLoad = 20;

    // However slow a load was, as during a failover, the next one follows within this.
    private static readonly TimeSpan LongestRest = TimeSpan.FromSeconds(30);

    private TaskCompletionSource? wake;
    private object? requestedKey;
    private object? loadedKey;
    private T? data;
    private DateTime loadedAt;
    private Problem? problem;
    private bool disposed;

    [Parameter, EditorRequired]
    public required Func<Task<T>> Load { get; set; }

    /// <summary>What <see cref="Load"/> depends on. A change loads again at once.</summary>
    [Parameter]
    public object? Key { get; set; }

    [Parameter]
    public double EveryS { get; set; } = 3;

    /// <summary>Shows nothing while loading or failing, for a detail beside another view that does.</summary>
    [Parameter]
    public bool Quiet { get; set; }

    [Parameter]
    public RenderFragment<T>? ChildContent { get; set; }

    public void Dispose()
    {
        disposed = true;
        Updates.Outdated -= Wake;
        Wake();
    }

    protected override void OnInitialized()
    {
        Updates.Outdated += Wake;
        _ = RunAsync();
    }

    protected override void OnParametersSet()
    {
        if (!Equals(Key, requestedKey))
        {
            Wake();
        }
    }

    private void Wake() => wake?.TrySetResult();

    private async Task RunAsync()
    {
        while (!disposed)
        {
            wake = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            var started = Time.GetTimestamp();
            await LoadOnceAsync();
            var rest = TimeSpan.FromSeconds(Math.Max(EveryS, Math.Min(Time.GetElapsedTime(started).TotalSeconds * RestPerLoad, LongestRest.TotalSeconds)));
            do
            {
                await wake.Task.WaitAsync(rest, Time).ConfigureAwait(ConfigureAwaitOptions.ContinueOnCapturedContext | ConfigureAwaitOptions.SuppressThrowing);
            }
            while (!wake.Task.IsCompleted && !Updates.Wanted);
        }
    }

    private async Task LoadOnceAsync()
    {
        var key = requestedKey = Key;
        try
        {
            (data, problem, loadedAt) = (await Load(), null, Time.GetUtcNow().UtcDateTime);
        }
        catch (Exception error)
        {
            problem = Problem.Of(error, Logger);
            data = problem.Passing && Equals(key, loadedKey) ? data : null;
        }

        loadedKey = key;
        StateHasChanged();
    }
}
