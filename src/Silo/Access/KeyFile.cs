using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using FleetTwin.Battery;
using FleetTwin.Contracts;
using FleetTwin.Contracts.Access;

namespace FleetTwin.Silo.Access;

internal enum KeyRole
{
    Read,
    Write,
}

/// <summary>A key as it is stored. The key itself is 256 random bits, so a plain hash of it cannot be reversed.</summary>
internal sealed record StoredKey
{
    public required string Name { get; init; }

    public required KeyRole Role { get; init; }

    /// <summary>Null for every fleet.</summary>
    public IReadOnlyList<string>? Fleets { get; init; }

    public required string Sha256 { get; init; }

    public static string NewSecret() => "ft_" + Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(32));

    public static string HashOf(string key) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(key)));

    public AccessGrant ToGrant() => new(Name, Role == KeyRole.Write, Fleets);
}

/// <summary>The keys of a server, or of every silo in a cluster.</summary>
internal sealed record KeyFile
{
    private const int CurrentVersion = 1;

    public int Version { get; init; } = CurrentVersion;

    public IReadOnlyList<StoredKey> Keys { get; init; } = [];

    public static KeyFile Load(string path)
    {
        var json = StrictJson.ParseFile(path, "Make one with 'fleettwin keys add'.");
        if (json["version"] is JsonValue given && given.TryGetValue<int>(out var version) && version > CurrentVersion)
        {
            throw new BadInputException($"{path} has format {version}, from a newer version of FleetTwin. Upgrade FleetTwin.");
        }

        var file = StrictJson.Bind<KeyFile>(json, path);
        foreach (var (index, key) in file.Keys.Index())
        {
            if (key is not { Sha256.Length: 64 } || !PackId.IsValidName(key.Name) || key.Fleets?.All(fleet => PackId.IsValidName(fleet)) == false)
            {
                throw new BadInputException($"{path}: keys[{index}] needs a name, fleet names and a sha256 of 64 digits, as 'fleettwin keys add' writes them.");
            }
        }

        return file;
    }

    /// <summary>Makes a key. It is returned here once, and only its hash is kept.</summary>
    public (KeyFile File, string Key) Add(string name, KeyRole role, IReadOnlyList<string> fleets)
    {
        if (Keys.Any(known => known.Name == name))
        {
            throw new BadInputException($"There is a key named \"{name}\" already. Remove it first, or choose another name.");
        }

        var key = StoredKey.NewSecret();
        var stored = new StoredKey
        {
            Name = PackId.CheckName(name, "key"),
            Role = role,
            Fleets = fleets.Count == 0 ? null : [.. fleets.Select(fleet => PackId.CheckName(fleet, "fleet"))],
            Sha256 = StoredKey.HashOf(key),
        };
        return (this with { Keys = [.. Keys, stored] }, key);
    }

    public KeyFile Remove(string name) => Keys.Any(known => known.Name == name)
        ? this with { Keys = [.. Keys.Where(known => known.Name != name)] }
        : throw new BadInputException($"There is no key named \"{name}\". 'fleettwin keys list' shows them.");

    /// <summary>Replaces the file in one step, so that a running server never reads half of it.</summary>
    public void Save(string path)
    {
        var draft = $"{path}.{Environment.ProcessId}.tmp";
        File.WriteAllText(draft, JsonSerializer.Serialize(this, TwinJson.Indented) + "\n");
        File.Move(draft, path, overwrite: true);
    }
}
