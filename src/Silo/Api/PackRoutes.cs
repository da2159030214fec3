using System.Text.Json;
using FleetTwin.Battery;
using FleetTwin.Battery.Limits;
using FleetTwin.Contracts;
using FleetTwin.Contracts.History;
using FleetTwin.Contracts.Packs;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;

namespace FleetTwin.Silo.Api;

/// <summary>The pack that a route names.</summary>
internal sealed record PackRoute(FleetClient Client, string Fleet, string Pack)
{
    public PackClient Open() => Client.Pack(Fleet, Pack);

    /// <summary>Checks the role at once, before any body is read.</summary>
    public PackClient OpenForWriting()
    {
        var pack = Open();
        Client.Grant.DemandWrite(Fleet);
        return pack;
    }
}

internal static class PackRoutes
{
    private const double DefaultHorizonS = 10;

    public static void MapPackRoutes(this RouteGroupBuilder group)
    {
        var pack = group.MapGroup("").WithTags("Packs");
        pack.MapGet("", ([AsParameters] PackRoute route) => route.Open().GetAsync()).WithSummary("A pack and its cells");
        pack.MapPut("", ConfigureAsync).WithSummary("Changes the settings that the body names; null resets one").Takes<PackSettings>();
        pack.MapDelete("", DeleteAsync).WithSummary("Forgets a pack, with its alerts and its history");
        pack.MapPost("/telemetry", TelemetryRoute.PostAsync).WithSummary("Takes the MQTT payload, and answers once it is durable").Takes<TelemetryFrame[]>()
            .ProducesProblem(StatusCodes.Status413PayloadTooLarge);
        pack.MapGet("/history", PackHistoryAsync).Lists<PackHistoryPoint>("The pack's current and the spread of its voltages over time");
        pack.MapGet("/power-limits", ([AsParameters] PackRoute route, double? horizon) => route.Open().GetPowerLimitsAsync(horizon ?? DefaultHorizonS))
            .WithSummary("The pack's power limits, and the cell that sets each");
        pack.MapPost("/what-if", ([AsParameters] PackRoute route, HttpRequest request) => WhatIfAsync(route, null, request))
            .WithSummary("What a load would do to the pack").Takes<WhatIfRequest>();
        pack.MapPost("/fit", async ([AsParameters] PackRoute route, PackFitter fitter, HttpRequest request) =>
                await fitter.FitAsync(route.Client, route.OpenForWriting().Id, await Body.ReadAsync<FitBody>(request)))
            .WithSummary("Learns a model from the pack's stored history, and gives it to the pack").Takes<FitBody>(optional: true);

        var cells = group.MapGroup("/cells/{cell}").WithTags("Cells");
        cells.MapGet("", ([AsParameters] PackRoute route, int cell) => route.Open().GetCellAsync(cell)).WithSummary("One cell");
        cells.MapGet("/history", CellHistoryAsync).Lists<HistoryPoint>("The cell's readings, predictions and estimates over time");
        cells.MapGet("/power-limits", ([AsParameters] PackRoute route, int cell, double? horizon) => route.Open().GetPowerLimitsAsync(horizon ?? DefaultHorizonS, cell))
            .WithSummary("The cell's power limits");
        cells.MapPost("/what-if", ([AsParameters] PackRoute route, int cell, HttpRequest request) => WhatIfAsync(route, cell, request))
            .WithSummary("What a load would do to the cell").Takes<WhatIfRequest>();
        cells.MapPost("/replace", async ([AsParameters] PackRoute route, int cell, HttpRequest request) => await route.OpenForWriting().ReplaceCellAsync(cell, await NoteBody.ReadAsync(request)))
            .WithSummary("Marks the cell as replaced: its twin starts afresh and its alerts are resolved").Takes<NoteBody>(optional: true);
    }

    private static async Task<PackReport> ConfigureAsync([AsParameters] PackRoute route, HttpRequest request)
    {
        var pack = route.OpenForWriting();
        var changes = await Body.ReadObjectAsync(request);
        Body.Bind<PackSettings>(changes);
        var current = JsonSerializer.SerializeToNode(await pack.GetSettingsAsync(), TwinJson.Options)?.AsObject();
        return await pack.ConfigureAsync(Body.Bind<PackSettings>(Body.Merge(current, changes)));
    }

    private static async Task<NoContent> DeleteAsync([AsParameters] PackRoute route)
    {
        await route.Open().DeleteAsync();
        return TypedResults.NoContent();
    }

    private static async Task<WhatIfResult> WhatIfAsync(PackRoute route, int? cell, HttpRequest request) => await route.Open().WhatIfAsync(await Body.ReadAsync<WhatIfRequest>(request), cell);

    private static Task<IResult> PackHistoryAsync([AsParameters] PackRoute route, [AsParameters] HistoryParameters history) => history.AnswerAsync(
        route.Open().GetHistoryAsync,
        $"{route.Fleet}_{route.Pack}.csv",
        "time,currentA,minVoltage,meanVoltage,maxVoltage,maxTemperature",
        p => Csv.Row(p.Time, p.CurrentA, p.MinVoltage, p.MeanVoltage, p.MaxVoltage, p.MaxTemperature));

    private static Task<IResult> CellHistoryAsync([AsParameters] PackRoute route, int cell, [AsParameters] HistoryParameters history) =>
        history.AnswerAsync(query => route.Open().GetCellHistoryAsync(cell, query), $"{route.Fleet}_{route.Pack}_cell{cell}.csv", HistoryCsv.Header, HistoryCsv.Row);

    internal sealed record HistoryParameters(HttpRequest Request, string? From, string? To, string? Resolution, int? Limit, string? Cursor, string? Format)
    {
        public async Task<IResult> AnswerAsync<T>(Func<HistoryQuery, Task<Page<T>>> read, string fileName, string header, Func<T, string> row)
        {
            var query = new HistoryQuery
            {
                From = Query.Time(From, "from"),
                To = Query.Time(To, "to"),
                Resolution = Query.Choice<HistoryResolution>(Resolution, "resolution") ?? HistoryResolution.Samples,
                Limit = Limit ?? HistoryQuery.DefaultLimit,
                Cursor = Query.Text(Cursor),
            };
            return Query.WantsCsv(Request, Format)
                ? await Csv.ExportAsync(fileName, header, cursor => read(query with { Cursor = cursor, Limit = query.Resolution == HistoryResolution.Overview ? query.Limit : HistoryQuery.MaxLimit }), row)
                : TypedResults.Ok(await read(query));
        }
    }
}
