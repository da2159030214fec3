using Microsoft.AspNetCore.Components;

namespace FleetTwin.Dashboard;

/// <summary>Filters, pages and time ranges live in the address, so that every view can be bookmarked.</summary>
internal static class Navigation
{
    public static string With(this NavigationManager navigation, params (string Name, object? Value)[] query) =>
        navigation.GetUriWithQueryParameters(query.ToDictionary(parameter => parameter.Name, object? (parameter) => Links.Text(parameter.Value)));

    /// <summary>Changes one filter of a list, and returns to its first page.</summary>
    public static void Filter(this NavigationManager navigation, string name, object? value) =>
        navigation.NavigateTo(navigation.With((name, value), ("cursor", null)), replace: true);
}
