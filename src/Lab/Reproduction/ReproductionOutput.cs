using System.Text;
using System.Text.Json;
using FleetTwin.Battery;
using FleetTwin.Lab.Reports;

namespace FleetTwin.Lab.Reproduction;

/// <summary>A reproduction as a page, as JSON and as text.</summary>
internal static class ReproductionOutput
{
    public static HtmlReport Report(ReproductionResult result)
    {
        var report = new HtmlReport("The paper, reproduced")
            .Text($"{PaperFigures.Citation}. Columns marked “paper” are quoted from it; every other figure was computed for this page by fleettwin reproduce, with seed {result.Seed}.")
            .Text("Errors are open loop: a model is given the current and, where it takes one, the temperature, and never the voltage that it is judged by. " +
                "RER is the share of the physical model's RMSE that the net removes.")
            .Table(["Part", "Outcome"], [.. result.Parts.Select(part => new[] { part.Result.Title, part.Result.Finding })]);
        foreach (var (part, reason) in result.Skipped)
        {
            report.Note($"The part {part} was not run. {reason}");
        }

        foreach (var (_, part) in result.Parts)
        {
            Add(report, part);
        }

        return result.Parts.SelectMany(part => part.Result.Credits).Distinct().ToList() is { Count: > 0 } credits ? report.Heading("Data").List(credits) : report;
    }

    public static string Json(ReproductionResult result, string reportPath) => JsonSerializer.Serialize(
        new
        {
            result.Seed,
            Report = reportPath,
            Parts = result.Parts.Select(part => new
            {
                part.Part,
                part.Result.Finding,
                part.Result.Differences,
                Tables = part.Result.Tables.Select(table => new { table.Title, Rows = table.JsonRows() }),
            }),
            result.Skipped,
        },
        TwinJson.Indented);

    public static string Text(ReproductionResult result)
    {
        var text = new StringBuilder();
        foreach (var (_, part) in result.Parts)
        {
            foreach (var table in part.Tables)
            {
                Add(text, table);
            }

            text.AppendLine(part.Finding).AppendLine();
        }

        return text.ToString();
    }

    private static void Add(HtmlReport report, PartResult part)
    {
        report.Heading(part.Title).Text(part.Finding).Text(part.Method);
        foreach (var table in part.Tables)
        {
            report.Table(table.Headers, table.Cells, table.Title);
        }

        if (part.Differences.Count > 0)
        {
            report.Subheading("Where this differs from the paper").List(part.Differences);
        }

        foreach (var plot in part.Plots)
        {
            report.Plot(plot);
        }
    }

    private static void Add(StringBuilder text, ResultTable table)
    {
        var rows = table.Cells.Prepend([.. table.Headers]).ToList();
        var widths = table.Headers.Select((_, column) => rows.Max(row => row[column].Length)).ToArray();
        text.AppendLine(table.Title);
        foreach (var row in rows)
        {
            text.AppendJoin("  ", row.Select((cell, column) => column < table.LabelCount ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]))).AppendLine();
        }

        text.AppendLine();
    }
}
