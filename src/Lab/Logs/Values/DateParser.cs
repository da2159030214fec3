using System.Globalization;
using System.Text.RegularExpressions;

namespace FleetTwin.Lab.Logs.Values;

/// <summary>Reads dates with times, in one order of day, month and year.</summary>
internal sealed partial class DateParser
{
    // A day's step in one order is a month's in another; the short reading is taken only where logging simply went on.
    private static readonly TimeSpan NextDay = TimeSpan.FromDays(1);
    private static readonly TimeSpan NextMonth = TimeSpan.FromDays(20);
    private static readonly string[] CompactFormats = ["yyyyMMddHHmmss", "yyyyMMdd'T'HHmmssK", "yyyyMMdd HH:mm:ss", "yyyyMMdd HHmmss"];

    private readonly DateTimeFormatInfo _format = (DateTimeFormatInfo)DateTimeFormatInfo.InvariantInfo.Clone();

    public DateParser(DateOrder order) => _format.ShortDatePattern = order switch
    {
        DateOrder.Dmy => "dd/MM/yyyy",
        DateOrder.Mdy => "MM/dd/yyyy",
        _ => "yyyy/MM/dd",
    };

    public static bool IsDate(ReadOnlySpan<char> text) => WholeDate().IsMatch(text);

    /// <summary>The readings that fit every date, which are read only as far as needed. More than one is a doubt.</summary>
    /// <param name="readingsDiffer">Whether the readings that are left disagree on the time between rows.</param>
    public static IReadOnlyList<DateParser> Fitting(IEnumerable<string> dates, out bool readingsDiffer)
    {
        List<(DateParser Parser, DateTime? Last)>? readings = null;
        bool datesDiffer = false, stepsDiffer = false;
        foreach (var text in dates.Where(text => IsDate(text)))
        {
            readings ??= [.. OrdersFor(text).Select(order => (new DateParser(order), (DateTime?)null))];
            var next = readings.Select(reading => (reading.Parser, reading.Last, Now: reading.Parser.Parse(text))).Where(reading => reading.Now is not null).ToList();
            if (next.Any(reading => (reading.Now - reading.Last)?.Duration() <= NextDay))
            {
                next.RemoveAll(reading => (reading.Now - reading.Last)?.Duration() > NextMonth);
            }

            datesDiffer |= next.DistinctBy(reading => reading.Now).Count() > 1;
            stepsDiffer |= next.DistinctBy(reading => reading.Now - reading.Last).Count() > 1;
            readings = next.Count > 0 ? next.ConvertAll(reading => (reading.Parser, reading.Now)) : readings;
            if (readings.Count == 1)
            {
                break;
            }
        }

        readingsDiffer = stepsDiffer;
        return readings is null ? [new DateParser(DateOrder.Ymd)] : [.. readings.Select(reading => reading.Parser).Take(datesDiffer ? readings.Count : 1)];
    }

    /// <summary>UTC if the text names its offset, and otherwise of unspecified kind. Null if it is no date.</summary>
    public DateTime? Parse(ReadOnlySpan<char> text)
    {
        const DateTimeStyles Styles = DateTimeStyles.AdjustToUniversal | DateTimeStyles.AllowWhiteSpaces;
        text = text.EndsWith("UTC") ? string.Concat(text[..^3], "Z") : text;
        return IsDate(text) && (DateTime.TryParse(text, _format, Styles, out var time) || DateTime.TryParseExact(text, CompactFormats, _format, Styles, out time)) ? time : null;
    }

    private static DateOrder[] OrdersFor(string text) => YearLast().Match(text) switch
    {
        { Success: false } => [text.Take(4).All(char.IsAsciiDigit) ? DateOrder.Ymd : DateOrder.Dmy],
        var date when date.Groups["mark"].Value == "." => [DateOrder.Dmy],
        var date when date.Groups["year"].Length == 2 => [DateOrder.Dmy, DateOrder.Mdy, DateOrder.Ymd],
        _ => [DateOrder.Dmy, DateOrder.Mdy],
    };

    // The framework would fill a missing day or year from today's date.
    [GeneratedRegex(@"^([0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}(?![0-9:])|([a-z]{3,9},? )?([0-9]{1,4}[-/. ]+[a-z]{3,9}|[a-z]{3,9}\.? [0-9]{1,2})[-/., ]+[0-9]{2,4}(?![0-9:])|(19|20)[0-9]{6}([T ][0-9]|[0-9]{6}$))", RegexOptions.IgnoreCase)]
    private static partial Regex WholeDate();

    [GeneratedRegex("^[0-9]{1,2}(?<mark>[-/.])[0-9]{1,2}[-/.](?<year>[0-9]+)")]
    private static partial Regex YearLast();
}
