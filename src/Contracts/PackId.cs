using System.Buffers;
using FleetTwin.Battery;

namespace FleetTwin.Contracts;

/// <summary>A pack's name within its fleet. Both names match <c>[A-Za-z0-9_.-]{1,64}</c>.</summary>
public sealed record PackId
{
    internal const int MaxNameLength = 64;

    private static readonly SearchValues<char> NameCharacters =
        SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_.-");

    /// <exception cref="BadInputException">A name is not valid.</exception>
    public PackId(string fleet, string pack)
    {
        Fleet = CheckName(fleet, "fleet");
        Pack = CheckName(pack, "pack");
    }

    public string Fleet { get; }

    public string Pack { get; }

    /// <summary>A name of one or two dots alone is refused, because no URL can address it.</summary>
    public static bool IsValidName(ReadOnlySpan<char> name) =>
        name.Length is > 0 and <= MaxNameLength && !name.ContainsAnyExcept(NameCharacters) && name is not ("." or "..");

    public override string ToString() => $"{Fleet}/{Pack}";

    internal static PackId Parse(string key) =>
        key.Split('/') is [var fleet, var pack] ? new PackId(fleet, pack) : throw new BadInputException("A pack is written as FLEET/PACK.");

    internal static string CheckName(string name, string what) => IsValidName(name)
        ? name
        : throw new BadInputException(
            $"\"{(name.Length > 80 ? name[..80] + "…" : name)}\" is not a valid {what} name. Use 1 to {MaxNameLength} letters, digits, '_', '.' or '-', and not dots alone.");
}
