using System.Globalization;
using System.Text.Json;
using Microsoft.AspNetCore.WebUtilities;

namespace FleetTwin.Dashboard;

/// <summary>The addresses of the pages, and of the API's downloads. A pack's or a cell's page mirrors its API route.</summary>
internal static class Links
{
    /// <summary>A pack's page, or with a cell that cell's.</summary>
    public static string Twin(string? fleet, string? pack, int? cell = null) =>
        $"fleets/{Escape(fleet)}/packs/{Escape(pack)}{(cell is null ? "" : $"/cells/{cell}")}";

    public static string WhatIf(string fleet, string pack, int? cell = null) => $"{Twin(fleet, pack, cell)}/what-if";

    public static string Fleet(string? fleet) => With("./", ("fleet", fleet));

    public static string Alert(string id) => $"alerts/{Escape(id)}";

    public static string Model(string name) => $"models/{Escape(name)}";

    public static string ModelFile(string name) => $"api/v1/{Model(name)}/file";

    public static string Csv(string route, params (string Name, object? Value)[] query) => With($"api/v1/{route}", [.. query, ("format", "csv")]);

    /// <summary>Leaves out the parameters that have no value.</summary>
    public static string With(string path, params (string Name, object? Value)[] query) =>
        QueryHelpers.AddQueryString(path, query.Select(parameter => KeyValuePair.Create(parameter.Name, Text(parameter.Value))));

    /// <summary>A value as it stands in a query, or null to leave it out.</summary>
    public static string? Text(object? value) => value switch
    {
        null or "" => null,
        Enum word => JsonNamingPolicy.CamelCase.ConvertName(word.ToString()),
        DateTime time => time.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFF'Z'", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };

    /// <summary>Null for a word that is not known, so that a mistyped address shows the default view.</summary>
    public static T? Parse<T>(string? word)
        where T : struct, Enum =>
        Enum.GetValues<T>().Cast<T?>().FirstOrDefault(value => string.Equals(value.ToString(), word, StringComparison.OrdinalIgnoreCase));

    private static string Escape(string? name) => Uri.EscapeDataString(name ?? "");
}
