using System.IO.Compression;
using System.Security.Cryptography;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Net.Http.Headers;

namespace FleetTwin.Dashboard.Assets;

/// <summary>Serves the scripts and styles that the project file embeds.</summary>
internal static class EmbeddedAssets
{
    private const string Folder = "assets/";

    private static readonly Dictionary<string, Lazy<Asset>> Assets = typeof(EmbeddedAssets).Assembly.GetManifestResourceNames()
        .Where(name => name.StartsWith(Folder, StringComparison.Ordinal))
        .ToDictionary(name => name[Folder.Length..], name => new Lazy<Asset>(() => Read(name)));

    public static void Map(IEndpointRouteBuilder app) => app.MapGet(Folder + "{name}", Serve).AllowAnonymous().ExcludeFromDescription();

    private static IResult Serve(string name, HttpContext http)
    {
        if (!Assets.TryGetValue(name, out var found))
        {
            return Results.NotFound();
        }

        var asset = found.Value;
        var gzip = http.Request.GetTypedHeaders().AcceptEncoding.Any(encoding => encoding.Value == "gzip" && encoding.Quality != 0);
        var headers = http.Response.Headers;
        headers.CacheControl = "no-cache";
        headers.Vary = HeaderNames.AcceptEncoding;
        headers.ContentEncoding = gzip ? "gzip" : default;
        return Results.Bytes(gzip ? asset.Gzipped : asset.Plain, ContentTypeOf(name), entityTag: asset.Tag);
    }

    private static string ContentTypeOf(string name) => Path.GetExtension(name) switch
    {
        ".css" => "text/css; charset=utf-8",
        ".svg" => "image/svg+xml",
        _ => "text/javascript; charset=utf-8",
    };

    private static Asset Read(string resource)
    {
        using var stream = typeof(EmbeddedAssets).Assembly.GetManifestResourceStream(resource) ?? throw new FileNotFoundException(resource);
        var plain = new byte[stream.Length];
        stream.ReadExactly(plain);
        using var gzipped = new MemoryStream();
        using (var gzip = new GZipStream(gzipped, CompressionLevel.Optimal))
        {
            gzip.Write(plain);
        }

        return new Asset(plain, gzipped.ToArray(), new EntityTagHeaderValue($"\"{Convert.ToHexString(SHA256.HashData(plain))}\"", isWeak: true));
    }

    private sealed record Asset(byte[] Plain, byte[] Gzipped, EntityTagHeaderValue Tag);
}
