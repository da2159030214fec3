using System.Globalization;
using System.Text;
using System.Text.Json;
using FleetTwin.Contracts;
using Microsoft.AspNetCore.Http;

namespace FleetTwin.Silo.Api;

/// <summary>Exports whole lists as CSV files that are safe to open in a spreadsheet.</summary>
internal static class Csv
{
    public const string MediaType = "text/csv";

    /// <summary>Streams every page. The first is read before the response starts, so that a bad query is still an error.</summary>
    /// <param name="fileName">Made of checked names only.</param>
    public static async Task<IResult> ExportAsync<T>(string fileName, string header, Func<string?, Task<Page<T>>> readPage, Func<T, string> row)
    {
        var first = await readPage(null);
        return TypedResults.Stream(WriteAsync, $"{MediaType}; charset=utf-8", fileName);

        async Task WriteAsync(Stream body)
        {
            await body.WriteAsync(Encoding.UTF8.GetBytes(header + "\n"));
            for (var page = first; page is not null; page = page.Next is null ? null : await readPage(page.Next))
            {
                await body.WriteAsync(Encoding.UTF8.GetBytes(string.Concat(page.Items.Select(item => row(item) + "\n"))));
            }
        }
    }

    public static string Row(params object?[] values) => string.Join(',', values.Select(value => value switch
    {
        string text => Text(text),
        Enum choice => JsonNamingPolicy.CamelCase.ConvertName(choice.ToString()),
        DateTime time => time.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFF'Z'", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    }));

    /// <summary>Text that a spreadsheet would take for a formula gets a leading apostrophe, which makes it text there too.</summary>
    private static string Text(string text)
    {
        var formula = text.TrimStart() is ['=' or '+' or '-' or '@' or '＝' or '＋' or '－' or '＠', ..] || text is ['\t' or '\r' or '\n', ..];
        return $"\"{(formula ? "'" : "")}{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
    }
}
