namespace FleetTwin.Dashboard.Forms;

internal static class Choices
{
    /// <summary>The options of a filter: first one that lets everything through, then each value.</summary>
    public static (string Value, string Text)[] Of<T>(string any, Func<T, string>? word = null)
        where T : struct, Enum =>
        [("", any), .. Enum.GetValues<T>().Select(value => (Links.Text(value) ?? "", word?.Invoke(value) ?? value.ToString()))];
}
