using FleetTwin.Battery;
using FleetTwin.Ingest;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace FleetTwin.Silo.Api;

internal static class ApiSetup
{
    public const string Prefix = "/api/v1";

    public static IServiceCollection AddApi(this IServiceCollection services) => services
        .AddRouting()
        .AddSingleton<PackFitter>()
        .ConfigureHttpJsonOptions(json => TwinJson.Apply(json.SerializerOptions))
        .Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true)
        .AddOpenApi(ApiDocument.Describe);

    public static void MapApi(this WebApplication app)
    {
        var service = app.MapGroup("").WithTags("Service");
        service.MapGet("/livez", () => "ok").WithSummary("200 while the process runs");
        service.MapGet("/healthz", Ready).WithSummary("200 once HTTP and MQTT are ready").ProducesProblem(StatusCodes.Status503ServiceUnavailable);
        service.MapPrometheusScrapingEndpoint("/metrics");
        app.MapOpenApi();

        var api = app.MapGroup(Prefix).ProducesProblem(StatusCodes.Status400BadRequest).ProducesProblem(StatusCodes.Status503ServiceUnavailable);
        api.MapFleetRoutes();
        api.MapAlertRoutes();
        api.MapModelRoutes();
        api.MapGroup("/fleets/{fleet}/packs/{pack}").ProducesProblem(StatusCodes.Status404NotFound).MapPackRoutes();
    }

    private static Results<ContentHttpResult, ProblemHttpResult> Ready(IMqttIngest mqtt) => mqtt.IsReady
        ? TypedResults.Text("ok")
        : TypedResults.Problem("MQTT is not ready; the server's log says why.", statusCode: StatusCodes.Status503ServiceUnavailable);
}
