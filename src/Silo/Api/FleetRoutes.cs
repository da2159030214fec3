using FleetTwin.Battery.Twins;
using FleetTwin.Contracts;
using FleetTwin.Contracts.Fleets;
using FleetTwin.Contracts.Telemetry;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace FleetTwin.Silo.Api;

/// <summary>Routes that span packs.</summary>
internal static class FleetRoutes
{
    private enum Direction
    {
        Asc,
        Desc,
    }

    public static void MapFleetRoutes(this RouteGroupBuilder api)
    {
        var routes = api.MapGroup("").WithTags("Fleet");
        routes.MapGet("/summary", (FleetClient client, string? fleet) => client.SummarizeAsync(Query.Text(fleet))).WithSummary("Totals and distributions");
        routes.MapGet("/packs", ListPacksAsync).Lists<PackSummary>("Packs, filtered and sorted");
        routes.MapGet("/cells", ListCellsAsync).Lists<FleetCell>("Cells, filtered and sorted");
        routes.MapGet("/rejections", ListRejectionsAsync).Lists<Rejection>("Recently refused messages, newest first");
        routes.MapGet("/sources", ListSourcesAsync).WithSummary("What is arriving, by source and fleet");
    }

    private static Task<IResult> ListPacksAsync(FleetClient client, [AsParameters] ListParameters list, [AsParameters] Filter filter) => list.AnswerAsync(
        filter.ToQuery(),
        client.ListPacksAsync,
        "packs.csv",
        "fleet,pack,status,time,frames,cellCount,model,soc,soh,sohSigma,drift,temperature,currentA,openAlerts",
        p => [p.Fleet, p.Pack, p.Status, p.Time, p.Frames, p.CellCount, p.Model, p.Soc, p.Soh, p.SohSigma, p.Drift, p.Temperature, p.CurrentA, p.OpenAlerts]);

    private static Task<IResult> ListCellsAsync(FleetClient client, [AsParameters] ListParameters list, [AsParameters] Filter filter) => list.AnswerAsync(
        filter.ToQuery(),
        client.ListCellsAsync,
        "cells.csv",
        "fleet,pack,cell,label,status,time,samples,voltage,predictedVoltage,temperature,soc,socSigma,soh,sohSigma,capacityAh,drift",
        c => [c.Fleet, c.Pack, c.Cell, c.Label, c.Status, c.Time, c.Samples, c.Voltage, c.PredictedVoltage, c.Temperature, c.Soc, c.SocSigma, c.Soh, c.SohSigma, c.CapacityAh, c.Drift]);

    private static Task<IResult> ListRejectionsAsync(FleetClient client, [AsParameters] ListParameters list) => list.AnswerAsync(
        new ListQuery(),
        client.ListRejectionsAsync,
        "rejections.csv",
        "time,source,topic,fleet,pack,code,reason,excerpt",
        r => [r.Time, r.Source, r.Topic, r.Fleet, r.Pack, r.Code, r.Reason, r.Excerpt]);

    private static async Task<Page<SourceSummary>> ListSourcesAsync(FleetClient client, string? fleet)
    {
        var sources = await client.ListSourcesAsync(Query.Text(fleet));
        return new Page<SourceSummary>(sources, null, sources.Count);
    }

    internal sealed record Filter(string? Status, string? Search, string? Sort, string? Order)
    {
        public FleetQuery ToQuery()
        {
            var sort = Query.Choice<SortKey>(Sort, "sort") ?? SortKey.Name;
            var worstFirst = sort is SortKey.Drift or SortKey.Temperature or SortKey.Status ? Direction.Desc : Direction.Asc;
            var reverse = (Query.Choice<Direction>(Order, "order") ?? worstFirst) != worstFirst;
            return reverse && sort == SortKey.Name
                ? throw new Battery.BadInputException("Names are listed in rising order only. Give \"sort\" with \"order\".")
                : new FleetQuery { Status = Query.Choice<CellStatus>(Status, "status"), Search = Search, Sort = sort, Reverse = reverse };
        }
    }
}
