using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace FleetTwin.Silo.Api;

/// <summary>Reads request bodies, up to a limit and whatever their content type says: <c>curl -d</c> calls JSON a form.</summary>
internal static class Body
{
    // Room for the longest what-if.
    private const int MaxJsonBytes = 8 << 20;
    private const string What = "The request body";

    /// <summary>Documents the body without refusing other content types.</summary>
    public static RouteHandlerBuilder Takes<T>(this RouteHandlerBuilder route, bool optional = false)
        where T : notnull => route.Accepts<T>(optional, "application/json", "*/*");

    public static async Task<byte[]> ReadBytesAsync(HttpRequest request, int maxBytes)
    {
        request.HttpContext.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = maxBytes;
        using var bytes = new MemoryStream();
        await request.Body.CopyToAsync(bytes, request.HttpContext.RequestAborted);
        return bytes.ToArray();
    }

    /// <summary>No body at all reads as an empty object.</summary>
    public static async Task<JsonObject> ReadObjectAsync(HttpRequest request)
    {
        var text = StrictJson.Decode(await ReadBytesAsync(request, MaxJsonBytes), What);
        return string.IsNullOrWhiteSpace(text) ? [] : StrictJson.Parse(text, What);
    }

    public static async Task<T> ReadAsync<T>(HttpRequest request) => Bind<T>(await ReadObjectAsync(request));

    public static T Bind<T>(JsonObject json) => StrictJson.Bind<T>(json, What);

    /// <summary>Lays changes over an object as RFC 7396 does: an absent key keeps its value, and null removes it.</summary>
    public static JsonObject Merge(JsonObject? current, JsonObject changes)
    {
        var merged = current?.DeepClone().AsObject() ?? [];
        foreach (var (key, value) in changes)
        {
            merged[key] = value is JsonObject nested ? Merge(merged[key] as JsonObject, nested) : value?.DeepClone();
        }

        return merged;
    }
}
