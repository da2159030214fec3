using FleetTwin.Battery.Drift;
using FleetTwin.Contracts;
using FleetTwin.Ingest;

namespace FleetTwin.Silo.Notifications;

/// <summary>An HTTP endpoint that is sent each new or changed alert.</summary>
internal sealed record WebhookOptions
{
    public required string Url { get; init; }

    /// <summary>Signs each body with HMAC-SHA256.</summary>
    public string? Secret { get; init; }

    public IReadOnlyDictionary<string, string> Headers { get; init; } = new Dictionary<string, string>();

    public AlertSeverity MinSeverity { get; init; } = AlertSeverity.Info;

    /// <summary>Null for every fleet.</summary>
    public IReadOnlyList<string>? Fleets { get; init; }

    /// <summary>Nothing, because the URL, the secret and the headers may each be a credential.</summary>
    public override string ToString() => nameof(WebhookOptions);

    public void Validate(string key)
    {
        Setting.Require(Uri.TryCreate(Url, UriKind.Absolute, out var url) && url.Scheme is "http" or "https", $"{key}.url", "must be an http or https URL");
        Setting.Require(Fleets?.All(fleet => PackId.IsValidName(fleet)) != false, $"{key}.fleets", "must be a list of fleet names");
        using var request = new HttpRequestMessage();
        foreach (var (name, value) in Headers)
        {
            Setting.Require(value?.All(c => c is >= ' ' and <= '~') == true && request.Headers.TryAddWithoutValidation(name, value), $"{key}.headers.{name}", "is not a request header with a value in ASCII");
        }
    }
}
