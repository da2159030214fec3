using Microsoft.AspNetCore.Components;

namespace FleetTwin.Dashboard.Display;

internal static class Ages
{
    /// <summary>How long ago a time was. A fragment, since a component would not render again while the time stays the same.</summary>
    public static RenderFragment Ago(this TimeProvider clock, DateTime? utc) => page =>
    {
        page.OpenElement(0, "span");
        page.AddAttribute(1, "title", Show.Time(utc));
        page.AddAttribute(2, "class", "nowrap");
        page.AddContent(3, utc is { } time ? Show.Ago(clock.GetUtcNow().UtcDateTime - time) : Show.Unknown);
        page.CloseElement();
    };
}
