namespace FleetTwin.Contracts.Access;

/// <summary>What a caller may do. Writing includes reading.</summary>
/// <param name="Name">Who the caller is, as notes and logs show it.</param>
/// <param name="Fleets">The fleets that it covers, or null for all.</param>
internal sealed record AccessGrant(string? Name, bool Write, IReadOnlyList<string>? Fleets)
{
    /// <summary>The grant of every caller on a server that asks for no credentials.</summary>
    public static AccessGrant Everything { get; } = new(null, true, null);

    public static AccessGrant Nothing { get; } = new(null, false, []);

    public bool SameAs(AccessGrant other) => Write == other.Write && (Fleets is null ? other.Fleets is null : other.Fleets?.SequenceEqual(Fleets) == true);

    /// <summary>A null fleet is something that belongs to the whole server.</summary>
    public bool CanRead(string? fleet) => Fleets is null || (fleet is not null && Fleets.Contains(fleet));

    public bool CanWrite(string? fleet) => Write && CanRead(fleet);

    public void DemandRead(string? fleet)
    {
        if (!CanRead(fleet))
        {
            throw new AccessDeniedException(fleet is null ? "This needs a key that covers every fleet." : $"This key does not cover the fleet \"{fleet}\".");
        }
    }

    public void DemandWrite(string? fleet)
    {
        DemandRead(fleet);
        if (!Write)
        {
            throw new AccessDeniedException("This needs a key with the write role.");
        }
    }
}
