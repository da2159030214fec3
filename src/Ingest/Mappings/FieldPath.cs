using System.Globalization;
using System.Text.Json;
using FleetTwin.Ingest.Payloads;

namespace FleetTwin.Ingest.Mappings;

/// <summary>
/// Where numbers lie in a payload: <c>$</c> is all of it, <c>a.b</c> a nested field, <c>a.0</c> an item of a list,
/// <c>a.*.v</c> a field of every item, and <c>a+b</c> one after the other.
/// </summary>
internal sealed class FieldPath
{
    public const string WholePayload = "$";

    private static readonly string[] WordsForMissing = ["", "nan", "-nan", "none", "null", "unknown", "unavailable"];

    private readonly string _text;
    private readonly string[][] _parts;

    public FieldPath(string text, string key)
    {
        _text = text;
        _parts = [.. text.Split('+').Select(part => part == WholePayload ? [] : (part.StartsWith("$.", StringComparison.Ordinal) ? part[2..] : part).Split('.'))];
        Setting.Require(
            _parts.All(steps => steps.All(step => step.Length > 0 && !step.Contains('['))), key, "is not a path. Write one such as pack.current, cells.*.voltage or cells.0, or $ for the whole payload");
    }

    public bool IsWholePayload => _parts is [[]];

    /// <summary>The first value at the path, if there is one.</summary>
    public JsonElement? Find(JsonElement root) => Walk(root, _parts[0], 0).FirstOrDefault();

    /// <summary>The numbers at the path, with NaN for a missing one, or null when the payload has no such field.</summary>
    public List<double>? Read(JsonElement root, IngestLimits limits)
    {
        var (numbers, found) = (new List<double>(), false);
        foreach (var element in _parts.SelectMany(steps => Walk(root, steps, 0)))
        {
            // An absent value keeps its place, so that the cells after it keep their numbers.
            found |= element is not null;
            Append(element, numbers, limits);
        }

        return found ? numbers : null;
    }

    /// <summary>A bare number, or several with commas between them.</summary>
    public List<double> ReadText(string payload, IngestLimits limits)
    {
        var numbers = new List<double>();
        foreach (var range in payload.AsSpan().Split(','))
        {
            Add(ParseWord(payload[range].Trim()), numbers, limits);
        }

        return numbers;
    }

    private static IEnumerable<JsonElement?> Walk(JsonElement element, string[] steps, int depth)
    {
        if (depth == steps.Length)
        {
            return [element];
        }

        return (element.ValueKind, steps[depth]) switch
        {
            (JsonValueKind.Array, "*") => element.EnumerateArray().SelectMany(item => Walk(item, steps, depth + 1)),
            (JsonValueKind.Array, var step) when int.TryParse(step, NumberStyles.None, CultureInfo.InvariantCulture, out var index) && index < element.GetArrayLength() =>
                Walk(element[index], steps, depth + 1),
            (JsonValueKind.Object, var step) when element.TryGetProperty(step, out var field) => Walk(field, steps, depth + 1),
            _ => [null],
        };
    }

    private static void Add(double number, List<double> numbers, IngestLimits limits) =>
        numbers.Add(numbers.Count < limits.MaxCellsPerPack ? number : throw FrameGate.TooManyCells(limits));

    private void Append(JsonElement? found, List<double> numbers, IngestLimits limits)
    {
        switch (found)
        {
            case null or { ValueKind: JsonValueKind.Null }:
                Add(double.NaN, numbers, limits);
                break;
            case { ValueKind: JsonValueKind.Number } number:
                Add(number.GetDouble(), numbers, limits);
                break;
            case { ValueKind: JsonValueKind.True or JsonValueKind.False } flag:
                Add(flag.GetBoolean() ? 1 : 0, numbers, limits);
                break;
            case { ValueKind: JsonValueKind.String } words:
                ReadText(words.GetString() ?? "", limits).ForEach(value => Add(value, numbers, limits));
                break;
            case { ValueKind: JsonValueKind.Array } list:
                foreach (var item in list.EnumerateArray())
                {
                    Append(item, numbers, limits);
                }

                break;
            default:
                throw NotANumber();
        }
    }

    private double ParseWord(string word) => word.ToLowerInvariant() switch
    {
        "true" or "on" => 1,
        "false" or "off" => 0,
        var other when WordsForMissing.Contains(other) => double.NaN,
        _ => double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : throw NotANumber(),
    };

    private RefusedException NotANumber() =>
        new(RefusalCodes.InvalidField, $"{(IsWholePayload ? "The payload" : $"\"{_text}\"")} is not a number or a list of numbers. Check the mapping's path.");
}
