namespace FleetTwin.Contracts.Alerts;

/// <summary>A server's alert ids are FLEET~PACK~NUMBER. No name holds a tilde, and a URL may.</summary>
internal static class AlertId
{
    public static string Of(PackId pack, long number) => $"{pack.Fleet}~{pack.Pack}~{number}";

    public static PackId PackOf(string id) =>
        id.Split('~') is [var fleet, var pack, _] && PackId.IsValidName(fleet) && PackId.IsValidName(pack) ? new PackId(fleet, pack) : throw Unknown();

    public static NotFoundException Unknown() => new("There is no such alert.");
}
