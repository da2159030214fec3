using FleetTwin.Battery.Drift;
using FleetTwin.Contracts;
using FleetTwin.Contracts.Fleets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace FleetTwin.Silo.Api;

/// <summary>What an operator writes with an action.</summary>
internal sealed record NoteBody(string? Note = null)
{
    public static async Task<string?> ReadAsync(HttpRequest request) => (await Body.ReadAsync<NoteBody>(request)).Note;
}

internal static class AlertRoutes
{
    public static void MapAlertRoutes(this RouteGroupBuilder api)
    {
        var alerts = api.MapGroup("/alerts").WithTags("Alerts");
        alerts.MapGet("", ListAsync).Lists<Alert>("Alerts: unresolved first, then the gravest, then the newest");

        var alert = alerts.MapGroup("/{id}").ProducesProblem(StatusCodes.Status404NotFound);
        alert.MapGet("", (FleetClient client, string id) => client.PackOfAlert(id).GetAlertAsync(id)).WithSummary("One alert");
        alert.MapPost("/acknowledge", async (FleetClient client, string id, HttpRequest request) => await client.PackOfAlert(id).AcknowledgeAsync(id, await NoteBody.ReadAsync(request)))
            .WithSummary("Acknowledges an alert; it opens again if it gets worse").Takes<NoteBody>(optional: true);
        alert.MapPost("/resolve", async (FleetClient client, string id, HttpRequest request) => await client.PackOfAlert(id).ResolveAsync(id, await NoteBody.ReadAsync(request)))
            .WithSummary("Resolves an alert").Takes<NoteBody>(optional: true);
        alert.MapPost("/notes", async (FleetClient client, string id, HttpRequest request) => await client.PackOfAlert(id).AddNoteAsync(id, await NoteBody.ReadAsync(request) ?? ""))
            .WithSummary("Adds a note").Takes<NoteBody>();
    }

    private static Task<IResult> ListAsync(FleetClient client, [AsParameters] ListParameters list, int? cell, string? state, string? kind, string? severity) => list.AnswerAsync(
        new AlertQuery
        {
            Cell = cell,
            Kind = Query.Choice<AlertKind>(kind, "kind"),
            Severity = Query.Choice<AlertSeverity>(severity, "severity"),
            States = Query.Text(state)?.Split(',').Select(one => Query.Choice<AlertState>(one, "state")).OfType<AlertState>().ToArray(),
        },
        client.ListAlertsAsync,
        "alerts.csv",
        "id,fleet,pack,cell,label,kind,severity,state,raisedAt,resolvedAt,value,unit,message,notes",
        a => [a.Id, a.Fleet, a.Pack, a.Cell, a.Label, a.Kind, a.Severity, a.State, a.RaisedAt, a.ResolvedAt, a.Evidence.Value, a.Evidence.Unit, a.Message, string.Join(" | ", a.Notes.Select(note => note.Text))]);
}
