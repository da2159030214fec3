using System.Globalization;
using System.Text.Json;

namespace FleetTwin.Ingest.Payloads;

/// <summary>Reads finite numbers, and the short decimals that telemetry is made of without the general parser.</summary>
internal static class JsonNumber
{
    // Up to 15 digits and their power of ten are exact in a double, so one division rounds correctly.
    private const int MaxExactLength = 15;

    private static ReadOnlySpan<double> PowersOfTen => [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14];

    /// <summary>A number that is finite also as a float.</summary>
    public static double Read(ref Utf8JsonReader reader, string field)
    {
        if (reader.TokenType != JsonTokenType.Number)
        {
            throw NotANumber(ref reader, field);
        }

        if (TryReadPlain(reader.ValueSpan, out var value))
        {
            return value;
        }

        return reader.TryGetDouble(out value) && float.IsFinite((float)value) ? value : throw NotFinite($"\"{field}\"");
    }

    public static RefusedException NotFinite(string where) =>
        new(RefusalCodes.NotFinite, $"{where} holds NaN or an infinite number. Send null for a missing voltage or temperature.");

    private static bool TryReadPlain(ReadOnlySpan<byte> text, out double value)
    {
        value = 0;
        if (text.Length > MaxExactLength)
        {
            return false;
        }

        var negative = text[0] == '-';
        var (digits, decimals) = (0L, 0);
        for (var i = negative ? 1 : 0; i < text.Length; i++)
        {
            var digit = (uint)(text[i] - '0');
            if (digit <= 9)
            {
                digits = (digits * 10) + digit;
            }
            else if (text[i] == '.')
            {
                decimals = text.Length - i - 1;
            }
            else
            {
                return false;
            }
        }

        value = (negative ? -digits : digits) / PowersOfTen[decimals];
        return true;
    }

    private static RefusedException NotANumber(ref Utf8JsonReader reader, string field) =>
        reader.TokenType == JsonTokenType.String && double.TryParse(reader.ValueSpan, CultureInfo.InvariantCulture, out var value) && !double.IsFinite(value)
            ? NotFinite($"\"{field}\"")
            : new RefusedException(RefusalCodes.InvalidField, $"\"{field}\" holds something other than a number. Send numbers, without quotes.");
}
