using System.Text;
using System.Text.Json;

namespace FleetTwin.Ingest.Payloads;

/// <summary>Says what is wrong with a payload that is not JSON.</summary>
internal static class JsonFaults
{
    public static ReadOnlySpan<byte> WithoutByteOrderMark(ReadOnlySpan<byte> payload) =>
        payload.StartsWith(Encoding.UTF8.Preamble) ? payload[Encoding.UTF8.Preamble.Length..] : payload;

    public static RefusedException Explain(ReadOnlySpan<byte> json)
    {
        var reader = new Utf8JsonReader(json, new JsonReaderOptions { MaxDepth = IngestLimits.MaxDepth + 1 });
        var goodBytes = 0;
        try
        {
            while (reader.Read())
            {
                goodBytes = (int)reader.BytesConsumed;
                if (reader.CurrentDepth == IngestLimits.MaxDepth && reader.TokenType is JsonTokenType.StartArray or JsonTokenType.StartObject)
                {
                    return new RefusedException(RefusalCodes.TooDeep, $"The JSON is nested more than {IngestLimits.MaxDepth} levels deep. Leave out the nested fields.");
                }
            }

            return new RefusedException(RefusalCodes.InvalidJson, "The payload holds text that is not valid UTF-8.");
        }
        catch (JsonException)
        {
            var rest = json[goodBytes..].TrimStart(" \t\r\n,:+-"u8);
            return rest.Length >= 3 && (Ascii.EqualsIgnoreCase(rest[..3], "nan"u8) || Ascii.EqualsIgnoreCase(rest[..3], "inf"u8))
                ? JsonNumber.NotFinite($"The payload, after byte {goodBytes},")
                : new RefusedException(RefusalCodes.InvalidJson, $"The payload is not valid JSON after byte {goodBytes} of {json.Length}. Send one whole JSON value, in UTF-8.");
        }
    }
}
