using System.Globalization;
using System.Text.Json.Nodes;

namespace FleetTwin.Lab.Reproduction;

/// <param name="Key">Its name in JSON.</param>
/// <param name="Format">How its numbers are printed.</param>
internal sealed record Column(string Key, string Header, string Format = "F2");

/// <summary>Figures that are printed, put in the report and given as JSON. A row starts with its labels; NaN is no figure.</summary>
internal sealed class ResultTable(string title, IReadOnlyList<Column> labels, IReadOnlyList<Column> figures)
{
    private readonly List<(string[] Labels, double[] Figures)> _rows = [];

    public string Title => title;

    public int LabelCount => labels.Count;

    public IReadOnlyList<string> Headers { get; } = [.. labels.Concat(figures).Select(column => column.Header)];

    public IEnumerable<string[]> Cells => _rows.Select(row => row.Labels.Concat(row.Figures.Zip(figures, Print)).ToArray());

    public void Add(string[] rowLabels, double[] rowFigures)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(rowLabels.Length, labels.Count);
        ArgumentOutOfRangeException.ThrowIfNotEqual(rowFigures.Length, figures.Count);
        _rows.Add((rowLabels, rowFigures));
    }

    public IEnumerable<JsonObject> JsonRows() => _rows.Select(row => new JsonObject(
    [
        .. labels.Zip(row.Labels, (column, label) => KeyValuePair.Create<string, JsonNode?>(column.Key, label)),
        .. figures.Zip(row.Figures, (column, figure) => KeyValuePair.Create<string, JsonNode?>(column.Key, double.IsFinite(figure) ? figure : null)),
    ]));

    private static string Print(double figure, Column column) => double.IsFinite(figure) ? figure.ToString(column.Format, CultureInfo.InvariantCulture) : "–";
}
