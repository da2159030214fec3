using System.Globalization;
using System.Net;
using System.Text;
using FleetTwin.Battery;

namespace FleetTwin.Lab.Reports;

/// <summary>A self-contained HTML page: no script, nothing fetched, and every text that it is given stays text.</summary>
internal sealed class HtmlReport(string title)
{
    private readonly StringBuilder _body = new();

    public HtmlReport Heading(string text) => Element("h2", text);

    public HtmlReport Subheading(string text) => Element("h3", text);

    public HtmlReport Text(string text) => Element("p", text);

    /// <summary>A paragraph set apart, for a warning or a caveat.</summary>
    public HtmlReport Note(string text) => Element("aside", text);

    /// <summary>A command line or other text whose spacing matters.</summary>
    public HtmlReport Code(string text) => Element("pre", text);

    public HtmlReport List(IEnumerable<string> items)
    {
        _body.Append("<ul>\n");
        foreach (var item in items)
        {
            Element("li", item);
        }

        _body.Append("</ul>\n");
        return this;
    }

    /// <summary>Columns after the first that hold only numbers, with or without a unit, are aligned to the right.</summary>
    public HtmlReport Table(IReadOnlyList<string> headers, IEnumerable<IReadOnlyList<string>> rows, string? caption = null)
    {
        var table = rows.ToList();
        var classes = headers
            .Select((_, column) => column > 0 && table.All(row => column >= row.Count || IsFigure(row[column])) ? " class=\"figure\"" : "")
            .ToArray();

        _body.Append("<div class=\"scroll\"><table>\n");
        if (caption is not null)
        {
            Element("caption", caption);
        }

        _body.Append("<thead>");
        Row("th", headers, classes);
        _body.Append("</thead><tbody>\n");
        foreach (var row in table)
        {
            Row("td", row, classes);
        }

        _body.Append("</tbody></table></div>\n");
        return this;
    }

    /// <summary>Draws the plot now, so that its series need not be kept.</summary>
    public HtmlReport Plot(LinePlot plot)
    {
        PlotWriter.Write(plot, _body);
        return this;
    }

    public string ToHtml() => $"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
        <title>{Escape(title)}</title>
        <style>
        {ReportStyle.Css}
        </style>
        </head>
        <body><main>
        <h1>{Escape(title)}</h1>
        {_body}</main></body>
        </html>

        """;

    /// <summary>Refuses a path that cannot be written. Call it before long work, so that the work is not lost.</summary>
    public static void CheckPath(string path)
    {
        if (string.IsNullOrWhiteSpace(path) || Directory.Exists(path))
        {
            throw new BadInputException($"The report path \"{path}\" does not name a file. Give one such as report.html.");
        }

        if (Path.GetDirectoryName(Path.GetFullPath(path)) is { } folder && !Directory.Exists(folder))
        {
            throw new BadInputException($"The report {path} cannot be written: the folder {folder} does not exist. Create it, or choose another path.");
        }
    }

    public void Save(string path)
    {
        CheckPath(path);
        File.WriteAllText(path, ToHtml());
    }

    internal static string Escape(string text) => WebUtility.HtmlEncode(text);

    private static bool IsFigure(string cell)
    {
        const int LongestFigure = 20;
        var digits = cell.AsSpan().TrimStart("+-−–—±<> ");
        return digits.IsEmpty || (char.IsAsciiDigit(digits[0]) && cell.Length <= LongestFigure && !cell.Contains('_'));
    }

    private HtmlReport Element(string tag, string text)
    {
        _body.Append(CultureInfo.InvariantCulture, $"<{tag}>{Escape(text)}</{tag}>\n");
        return this;
    }

    private void Row(string tag, IReadOnlyList<string> cells, string[] classes)
    {
        _body.Append("<tr>");
        for (var column = 0; column < cells.Count; column++)
        {
            _body.Append(CultureInfo.InvariantCulture, $"<{tag}{classes.ElementAtOrDefault(column)}>{Escape(cells[column])}</{tag}>");
        }

        _body.Append("</tr>\n");
    }
}
