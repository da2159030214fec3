using System.Buffers.Text;
using System.Globalization;
using System.Text;
using FleetTwin.Battery;

namespace FleetTwin.Contracts.Fleets;

/// <summary>An item's place in a list. A cursor is the rank of the last item seen, so paging costs the same at any depth.</summary>
internal readonly record struct Rank(double Value, string Key, long Number) : IComparable<Rank>
{
    public static Rank? FromCursor(string? cursor)
    {
        if (cursor is null)
        {
            return null;
        }

        return Base64Url.IsValid(cursor)
            && Encoding.UTF8.GetString(Base64Url.DecodeFromChars(cursor)).Split(' ') is [var value, var key, var number]
            && double.TryParse(value, CultureInfo.InvariantCulture, out var parsedValue)
            && double.IsFinite(parsedValue)
            && long.TryParse(number, CultureInfo.InvariantCulture, out var parsedNumber)
                ? new Rank(parsedValue, key, parsedNumber)
                : throw new BadInputException("The cursor is not valid. Pass the \"next\" value of the page before, unchanged.");
    }

    public string ToCursor() => Base64Url.EncodeToString(Encoding.UTF8.GetBytes(string.Create(CultureInfo.InvariantCulture, $"{Value:R} {Key} {Number}")));

    public int CompareTo(Rank other)
    {
        var order = Value.CompareTo(other.Value);
        order = order != 0 ? order : string.CompareOrdinal(Key, other.Key);
        return order != 0 ? order : Number.CompareTo(other.Number);
    }
}

internal sealed record Ranked<T>(Rank Rank, T Item);

/// <summary>One shard's first items after a cursor: one more than the limit, which tells whether another page follows.</summary>
internal sealed record ShardPage<T>(IReadOnlyList<Ranked<T>> Items, long Total);
