using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace FleetTwin.Battery.Models;

/// <summary>A <see cref="ModelCard"/> as JSON.</summary>
internal static class CardJson
{
    /// <summary>A card is read by people, and a missing or null field is an error unless the format allows it.</summary>
    public static JsonSerializerOptions Options { get; } = new(TwinJson.Indented)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        NewLine = "\n",
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public static byte[] Write(ModelCard card) => JsonSerializer.SerializeToUtf8Bytes(card, Options);

    public static ModelCard Read(byte[] json, string name)
    {
        try
        {
            // The version comes first: a newer card may not have this one's shape.
            if (JsonSerializer.Deserialize<Versioned>(new MemoryStream(json), Options) is { Version: > ModelCard.CurrentVersion and var version })
            {
                throw new BadInputException($"{name} has format version {version}, and this program reads up to {ModelCard.CurrentVersion}. Update FleetTwin.");
            }

            return JsonSerializer.Deserialize<ModelCard>(new MemoryStream(json), Options) ?? throw new JsonException("It is null.");
        }
        catch (JsonException error)
        {
            throw new BadInputException($"{name}: the card cannot be read at {error.Path ?? "$"}: {error.Message} Correct it, or fit the model again.", error);
        }
    }

    private sealed record Versioned(int Version);
}
