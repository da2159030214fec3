using FleetTwin.Battery.Drift;
using FleetTwin.Battery.Twins;
using FleetTwin.Contracts.Fleets;
using FleetTwin.Contracts.History;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace FleetTwin.Silo.Api;

/// <summary>What the OpenAPI document says beyond what the routes' types give.</summary>
internal static class ApiDocument
{
    private static readonly Dictionary<string, string> Parameters = new()
    {
        ["fleet"] = "A fleet's name.",
        ["pack"] = "A pack's name.",
        ["cell"] = "A series position, from 1.",
        ["limit"] = "The most items on a page.",
        ["cursor"] = "The \"next\" of the page before.",
        ["search"] = "Text that FLEET/PACK must contain.",
        ["status"] = Query.Choices<CellStatus>(),
        ["sort"] = $"{Query.Choices<SortKey>()}. The worst come first.",
        ["order"] = "asc or desc, in place of worst first.",
        ["state"] = $"{Query.Choices<AlertState>()}; several may be joined by commas.",
        ["kind"] = Query.Choices<AlertKind>(),
        ["severity"] = Query.Choices<AlertSeverity>(),
        ["format"] = "json, or csv for every page in one file.",
        ["from"] = "ISO 8601 or Unix seconds, inclusive.",
        ["to"] = "ISO 8601 or Unix seconds, inclusive.",
        ["resolution"] = Query.Choices<HistoryResolution>(),
        ["horizon"] = "Seconds, from 1 to 3600. The default is 10.",
    };

    public static void Describe(OpenApiOptions options) => options.AddDocumentTransformer((document, _, _) =>
    {
        document.Info.Title = "FleetTwin";
        document.Info.Description = "Positive current charges. Units are volts, amperes, seconds and °C; SoC and SoH are fractions; cells count from 1; times are UTC.";
        document.Paths["/metrics"] = Plain("Prometheus metrics", "text/plain");
        document.Paths["/openapi/v1.json"] = Plain("This document", "application/json");
        foreach (var parameter in document.Paths.Values.SelectMany(path => path.Operations?.Values.AsEnumerable() ?? []).SelectMany(operation => operation.Parameters ?? []).OfType<OpenApiParameter>())
        {
            // Parameters that come from a record are named for its properties, and the server takes either case.
            parameter.Name = parameter.Name?.ToLowerInvariant();
            parameter.Description ??= Parameters.GetValueOrDefault(parameter.Name ?? "");
        }

        return Task.CompletedTask;
    });

    private static OpenApiPathItem Plain(string summary, string mediaType)
    {
        var ok = new OpenApiResponse { Description = "OK", Content = new Dictionary<string, OpenApiMediaType> { [mediaType] = new() } };
        return new OpenApiPathItem { Operations = new() { [HttpMethod.Get] = new OpenApiOperation { Summary = summary, Responses = new OpenApiResponses { ["200"] = ok } } } };
    }
}
