using System.Net;
using System.Net.Http.Headers;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using FleetTwin.Battery;
using FleetTwin.Battery.Drift;
using FleetTwin.Grains.Alerts;
using Microsoft.Extensions.Logging;

namespace FleetTwin.Silo.Notifications;

/// <summary>Posts alerts to one URL, and to no other: a redirect is a failure.</summary>
internal sealed partial class Webhook(WebhookOptions options, ILogger<Webhook> logger) : IAlertDestination, IDisposable
{
    private readonly HttpClient _client = new(new SocketsHttpHandler { AllowAutoRedirect = false, UseCookies = false, PooledConnectionLifetime = TimeSpan.FromMinutes(5) })
    {
        Timeout = TimeSpan.FromSeconds(10),
    };

    /// <summary>The host, and a hash in place of the rest of the URL, which often holds a token.</summary>
    public string Name { get; } = $"webhook {new Uri(options.Url).Host} ({Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(options.Url)), 0, 4)})";

    public bool Wants(Alert alert) => alert.Severity >= options.MinSeverity && options.Fleets?.Contains(alert.Fleet) != false;

    public async Task SendAsync(Alert alert, CancellationToken cancellationToken)
    {
        var body = JsonSerializer.SerializeToUtf8Bytes(alert, TwinJson.Options);
        using var request = new HttpRequestMessage(HttpMethod.Post, options.Url) { Content = new ByteArrayContent(body) };
        request.Content.Headers.ContentType = new MediaTypeHeaderValue("application/json");
        foreach (var (name, value) in options.Headers)
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }

        if (options.Secret is not null)
        {
            request.Headers.Add("X-FleetTwin-Signature", "sha256=" + Convert.ToHexStringLower(HMACSHA256.HashData(Encoding.UTF8.GetBytes(options.Secret), body)));
        }

        using var response = await _client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellationToken);

        // These object to this one body, so sending it again would only hold up the alerts behind it.
        if (response.StatusCode is HttpStatusCode.BadRequest or HttpStatusCode.RequestEntityTooLarge or HttpStatusCode.UnprocessableEntity)
        {
            LogRefused(logger, Name, alert.Id, (int)response.StatusCode);
            return;
        }

        response.EnsureSuccessStatusCode();
    }

    public void Dispose() => _client.Dispose();

    [LoggerMessage(LogLevel.Error, "{Destination} refused alert {AlertId} with status {Status}, so it is not sent again.")]
    private static partial void LogRefused(ILogger logger, string destination, string alertId, int status);
}
