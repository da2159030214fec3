using FleetTwin.Contracts;
using FleetTwin.Contracts.Fleets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace FleetTwin.Silo.Api;

/// <summary>The query parameters that every list takes.</summary>
internal sealed record ListParameters(HttpRequest Request, string? Fleet, string? Pack, int? Limit, string? Cursor, string? Format)
{
    /// <summary>Answers with one page as JSON, or with all of them as CSV.</summary>
    public async Task<IResult> AnswerAsync<TQuery, T>(TQuery query, Func<TQuery, Task<Page<T>>> list, string fileName, string header, Func<T, object?[]> row)
        where TQuery : ListQuery
    {
        query = query with { Fleet = Query.Text(Fleet), Pack = Query.Text(Pack), Limit = Limit ?? ListQuery.DefaultLimit, Cursor = Query.Text(Cursor) };
        return Query.WantsCsv(Request, Format)
            ? await Csv.ExportAsync(fileName, header, cursor => list(query with { Limit = ListQuery.MaxLimit, Cursor = cursor }), item => Csv.Row(row(item)))
            : TypedResults.Ok(await list(query));
    }
}

internal static class ListRoutes
{
    public static RouteHandlerBuilder Lists<T>(this RouteHandlerBuilder route, string summary) =>
        route.WithSummary(summary).Produces<Page<T>>(StatusCodes.Status200OK, "application/json", Csv.MediaType);
}
