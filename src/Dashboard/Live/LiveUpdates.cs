using Microsoft.AspNetCore.Components.Server.Circuits;
using Microsoft.JSInterop;

namespace FleetTwin.Dashboard.Live;

/// <summary>Whether one browser tab wants fresh data. A tab that nobody sees costs the server nothing.</summary>
internal sealed class LiveUpdates : CircuitHandler
{
    private bool _connected = true;
    private bool _visible = true;

    /// <summary>Raised when every view should load again at once.</summary>
    public event Action? Outdated;

    public bool Paused { get; private set; }

    public bool Wanted => _connected && _visible && !Paused;

    /// <summary>The user has changed something, which shows even while updates are paused.</summary>
    public void Refresh() => Outdated?.Invoke();

    public void TogglePause()
    {
        Paused = !Paused;
        CatchUp();
    }

    [JSInvokable]
    public void SetVisible(bool isVisible)
    {
        _visible = isVisible;
        CatchUp();
    }

    public override Task OnConnectionUpAsync(Circuit circuit, CancellationToken cancellationToken)
    {
        _connected = true;
        CatchUp();
        return Task.CompletedTask;
    }

    public override Task OnConnectionDownAsync(Circuit circuit, CancellationToken cancellationToken)
    {
        _connected = false;
        return Task.CompletedTask;
    }

    private void CatchUp()
    {
        if (Wanted)
        {
            Refresh();
        }
    }
}
