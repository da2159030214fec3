using System.Globalization;
using System.Text.Json;
using FleetTwin.Battery;

namespace FleetTwin.Ingest.Payloads;

/// <summary>Reads a time given as ISO 8601 or as Unix seconds.</summary>
internal static class PayloadTime
{
    private const int MaxLength = 64;

    // The forms of ISO 8601 and RFC 3339 that the JSON reader does not take.
    private static readonly string[] OtherFormats =
        ["yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK", "yyyy-MM-dd HH:mm:ss.FFFFFFFK", "yyyy-MM-dd HH:mm:ss.FFFFFFFzz", "yyyyMMdd'T'HHmmss.FFFFFFFK"];

    /// <summary>Unix seconds, or null for a JSON null.</summary>
    /// <param name="scale">Turns a number into seconds.</param>
    public static double? Read(ref Utf8JsonReader reader, double scale = 1)
    {
        switch (reader.TokenType)
        {
            case JsonTokenType.Null:
                return null;
            case JsonTokenType.Number:
                return JsonNumber.Read(ref reader, "time") * scale;
            case JsonTokenType.String when reader.ValueSpan.Length <= MaxLength:
                return reader.ValueSpan is [.., (byte)'Z'] && reader.TryGetDateTimeOffset(out var utc) ? UnixTime.ToSeconds(utc) : ReadText(ref reader, scale);
            default:
                throw Unreadable();
        }
    }

    private static double ReadText(ref Utf8JsonReader reader, double scale)
    {
        var text = (reader.GetString() ?? "").Trim().ToUpperInvariant();
        if (double.TryParse(text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var seconds) && double.IsFinite(seconds))
        {
            return seconds * scale;
        }

        if (!reader.TryGetDateTimeOffset(out var time)
            && !DateTimeOffset.TryParseExact(text, OtherFormats, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out time))
        {
            throw Unreadable();
        }

        var zone = text.LastIndexOfAny(['Z', '+', '-']);
        return zone >= "yyyy-MM-dd".Length
            ? UnixTime.ToSeconds(time)
            : throw new RefusedException(RefusalCodes.AmbiguousTime, $"The time \"{text}\" names no time zone. End it with Z for UTC, or with an offset such as +01:00.");
    }

    private static RefusedException Unreadable() =>
        new(RefusalCodes.BadTime, "The time is neither ISO 8601, such as \"2026-03-01T12:00:00.5Z\", nor Unix seconds.");
}
