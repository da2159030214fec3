using Microsoft.JSInterop;

namespace FleetTwin.Dashboard.Live;

internal static class BrowserCalls
{
    /// <summary>Calls a script in a tab that may have been closed meanwhile.</summary>
    public static async Task TellAsync(this IJSRuntime browser, string function, params object?[] arguments)
    {
        try
        {
            await browser.InvokeVoidAsync(function, arguments);
        }
        catch (Exception error) when (error is JSDisconnectedException or OperationCanceledException or ObjectDisposedException)
        {
            // Nobody is left to see the result.
        }
    }
}
