using System.Text.Json;
using System.Text.Json.Serialization;

namespace FleetTwin.Battery.Spmt;

/// <summary>Reads and writes an <see cref="ElectrochemicalCell"/> as JSON.</summary>
internal static class CellParameterFile
{
    // Several times what the largest tables that a curve may have come to.
    private const long MaxBytes = 16 << 20;

    // People edit this file by hand: let them comment it, and catch a misspelt name instead of ignoring it.
    private static readonly JsonSerializerOptions Options = new(TwinJson.Indented)
    {
        ReadCommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
        AllowDuplicateProperties = false,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public static string ToJson(ElectrochemicalCell cell) => JsonSerializer.Serialize(cell, Options);

    public static ElectrochemicalCell Load(string path)
    {
        if (!File.Exists(path))
        {
            throw new BadInputException($"The parameter file {path} does not exist. Check the path.");
        }

        return new FileInfo(path).Length <= MaxBytes
            ? Parse(File.ReadAllText(path), path)
            : throw new BadInputException($"{path} is larger than a parameter file can be ({MaxBytes >> 20} MB). Check the path.");
    }

    public static ElectrochemicalCell Parse(string json, string name)
    {
        try
        {
            var cell = JsonSerializer.Deserialize<ElectrochemicalCell>(json, Options) ?? throw new JsonException("It holds only null.");
            CellCheck.Validate(cell, name);
            return cell;
        }
        catch (JsonException error)
        {
            var cause = error.Message.Split(" Path: ")[0].Replace($"{typeof(Curve).Namespace}.", "", StringComparison.Ordinal).Replace(".NET ", "", StringComparison.Ordinal);
            throw new BadInputException(
                $"{name}, line {(error.LineNumber ?? 0) + 1}, at {error.Path ?? "$"}: not a valid parameter file. {cause} " +
                "`fleettwin reproduce export DIR` writes one to start from.",
                error);
        }
    }
}
