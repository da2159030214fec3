using FleetTwin.Battery.Models;
using FleetTwin.Contracts;
using FleetTwin.Contracts.Models;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;

namespace FleetTwin.Silo.Api;

internal static class ModelRoutes
{
    private const string FileType = "application/octet-stream";

    public static void MapModelRoutes(this RouteGroupBuilder api)
    {
        var routes = api.MapGroup("").WithTags("Models");
        routes.MapGet("/models", ListAsync).WithSummary("Built-in and uploaded models, with their cards");
        routes.MapGet("/models/{name}", (FleetClient client, string name) => client.Models.GetAsync(name)).WithSummary("One model").ProducesProblem(StatusCodes.Status404NotFound);
        routes.MapGet("/models/{name}/file", DownloadAsync).WithSummary("A model's .ftmodel file")
            .Produces<Stream>(StatusCodes.Status200OK, FileType).ProducesProblem(StatusCodes.Status404NotFound);
        routes.MapPut("/models/{name}", UploadAsync).WithSummary("Uploads a .ftmodel file, for one fleet or for all").Accepts<Stream>(FileType, "*/*");
        routes.MapGet("/fleets/{fleet}", (FleetClient client, string fleet) => client.Models.GetFleetAsync(fleet)).WithSummary("A fleet's settings");
        routes.MapPut("/fleets/{fleet}", SetFleetAsync).WithSummary("Sets the model of the fleet's packs that name none").Takes<FleetSettings>();
    }

    private static async Task<Page<ModelEntry>> ListAsync(FleetClient client)
    {
        var models = await client.Models.ListAsync();
        return new Page<ModelEntry>(models, null, models.Count);
    }

    private static async Task<FileContentHttpResult> DownloadAsync(FleetClient client, string name) =>
        TypedResults.File(await client.Models.DownloadAsync(name), FileType, name + ModelFile.Extension);

    private static async Task<ModelEntry> UploadAsync(FleetClient client, string name, string? fleet, HttpRequest request)
    {
        client.Grant.DemandWrite(Query.Text(fleet));
        return await client.Models.UploadAsync(name, await Body.ReadBytesAsync(request, ModelFile.MaxBytes), Query.Text(fleet));
    }

    private static async Task<FleetSettings> SetFleetAsync(FleetClient client, string fleet, HttpRequest request)
    {
        client.Grant.DemandWrite(fleet);
        var settings = await Body.ReadAsync<FleetSettings>(request);
        await client.Models.SetFleetAsync(fleet, settings);
        return settings;
    }
}
