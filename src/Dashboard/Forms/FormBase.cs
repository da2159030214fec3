using Microsoft.AspNetCore.Components;

namespace FleetTwin.Dashboard.Forms;

/// <summary>A component whose actions report to an <see cref="Forms.Outcome"/> in its markup.</summary>
public abstract class FormBase : ComponentBase
{
    protected Outcome? Result { get; set; }

    protected Task RunAsync(Func<Task> action, string? done = null) => Result?.RunAsync(action, done) ?? Task.CompletedTask;
}
