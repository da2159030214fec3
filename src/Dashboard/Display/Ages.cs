using Microsoft.AspNetCore.Components;

namespace FleetTwin.Dashboard.Display;

internal static class Ages
{
    public static string Since(this TimeProvider clock, DateTime? utc) => utc is { } time ? Show.Ago(clock.GetUtcNow().UtcDateTime - time) : Show.Unknown;

    /// <summary>How long ago a time was, with the time itself as its tooltip. A fragment, since a component would not render again while the time stays the same.</summary>
    public static RenderFragment Ago(this TimeProvider clock, DateTime? utc) => page =>
    {
        page.OpenElement(0, "span");
        page.AddAttribute(1, "title", Show.Time(utc));
        page.AddAttribute(2, "class", "nowrap");
        page.AddContent(3, clock.Since(utc));
        page.CloseElement();
    };
}
