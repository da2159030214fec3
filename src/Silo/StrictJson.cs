using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using FleetTwin.Battery;

namespace FleetTwin.Silo;

/// <summary>Reads JSON that a person wrote. A misspelt or doubled key is an error, since ignoring it would answer another question than the one asked.</summary>
internal static class StrictJson
{
    private static readonly JsonSerializerOptions Options = new(TwinJson.Options)
    {
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        RespectNullableAnnotations = true,
        AllowDuplicateProperties = false,
    };

    private static readonly JsonDocumentOptions Syntax = new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip, AllowDuplicateProperties = false, MaxDepth = 16 };

    /// <param name="remedy">What to do if there is no such file.</param>
    public static JsonObject ParseFile(string path, string remedy)
    {
        // Room for thousands of mappings or keys.
        const int MaxBytes = 4 << 20;
        return !File.Exists(path) ? throw new BadInputException($"There is no file {path}. {remedy}")
            : new FileInfo(path).Length > MaxBytes ? throw new BadInputException($"{path} is larger than the limit of {MaxBytes >> 20} MiB.")
            : Parse(Decode(File.ReadAllBytes(path), path), path);
    }

    /// <summary>UTF-8, or whatever a byte-order mark says. Text in a code page is refused, since a folder's name or a password would be read as another.</summary>
    public static string Decode(byte[] bytes, string what)
    {
        try
        {
            using var reader = new StreamReader(new MemoryStream(bytes), new UTF8Encoding(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true));
            return reader.ReadToEnd();
        }
        catch (DecoderFallbackException error)
        {
            throw new BadInputException($"{what} holds a character that is not in UTF-8. Save or send it as UTF-8.", error);
        }
    }

    /// <param name="what">What the text is, to start an error with.</param>
    public static JsonObject Parse(string text, string what)
    {
        try
        {
            return JsonNode.Parse(text, new JsonNodeOptions { PropertyNameCaseInsensitive = false }, Syntax) as JsonObject
                ?? throw new BadInputException($"{what} must be a JSON object, in braces.");
        }
        catch (JsonException error)
        {
            throw new BadInputException($"{what} is not valid JSON{(error.LineNumber is { } line ? $", at line {line + 1}" : "")}: {FirstSentence(error.Message)}", error);
        }
    }

    public static T Bind<T>(JsonObject json, string what)
    {
        try
        {
            return json.Deserialize<T>(Options) ?? throw new BadInputException($"{what} must be a JSON object, in braces.");
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            var key = (error as JsonException)?.Path?.TrimStart('$', '.');
            throw new BadInputException($"{what}: {Explain(error.Message, key)}", error);
        }
    }

    private static string Explain(string message, string? key)
    {
        const string Missing = "including: ";
        return message switch
        {
            _ when message.Contains("could not be mapped", StringComparison.Ordinal) => $"\"{key}\" is not a known key. Check its spelling.",
            _ when message.IndexOf(Missing, StringComparison.Ordinal) is >= 0 and var at =>
                $"{(string.IsNullOrEmpty(key) ? "it" : $"\"{key}\"")} needs {FirstSentence(message[(at + Missing.Length)..]).Replace('\'', '"')}",
            _ when string.IsNullOrEmpty(key) => FirstSentence(message),
            _ => $"the value of \"{key}\" is not of the kind that this key takes. Check its type, its spelling and its range.",
        };
    }

    private static string FirstSentence(string message) => message.IndexOf(". ", StringComparison.Ordinal) is >= 0 and var end ? message[..(end + 1)] : message;
}
