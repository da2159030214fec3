using System.Net;
using System.Net.Sockets;

namespace FleetTwin.Support;

public static class Loopback
{
    // Below the ephemeral range, so that no outgoing connection takes a port between a kill and a restart.
    private const int FirstPort = 12_000;
    private const int PortCount = 20_000;

    private static int _next = Random.Shared.Next(PortCount);

    public static int FreePort()
    {
        for (var attempt = 0; attempt < 1_000; attempt++)
        {
            var port = FirstPort + (Interlocked.Increment(ref _next) % PortCount);
            try
            {
                using var listener = new TcpListener(IPAddress.Loopback, port);
                listener.Start();
                return port;
            }
            catch (SocketException)
            {
                // In use: try the next.
            }
        }

        throw new InvalidOperationException("No free loopback port.");
    }

    public static Task WaitForPortAsync(int port) => Eventually.HoldsAsync($"port {port} to open", async () =>
    {
        using var client = new TcpClient();
        try
        {
            await client.ConnectAsync(IPAddress.Loopback, port);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    });
}
