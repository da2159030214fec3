using System.Globalization;
using System.Net;
using FleetTwin.Ingest;

namespace FleetTwin.Silo.Configuration;

internal static class ListenAddress
{
    /// <summary>Reads HOST:PORT, where HOST is an IP address or <c>localhost</c>. Port 0 takes a free port.</summary>
    /// <param name="key">The setting that it came from, for the error.</param>
    public static IPEndPoint Parse(string text, string key)
    {
        var colon = text.LastIndexOf(':');
        var host = text[..Math.Max(0, colon)].Trim('[', ']');
        return IPAddress.TryParse(host.Equals("localhost", StringComparison.OrdinalIgnoreCase) ? "127.0.0.1" : host, out var address)
            && ushort.TryParse(text.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out var port)
                ? new IPEndPoint(address, port)
                : throw Setting.Bad(key, $"is \"{text}\", which is no address to listen on. Write IP:PORT, such as 127.0.0.1:8080");
    }
}
