using System.Net;
using System.Net.Sockets;
using FleetTwin.Contracts;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;

namespace FleetTwin.Silo.Hosting;

internal static class SiloSetup
{
    /// <summary>A silo that is a cluster by itself: on a free loopback port, with no gateway for clients.</summary>
    public static IServiceCollection AddSilo(this IServiceCollection services) => services.AddFleetTwinSerialization().AddOrleans(silo => silo
        .UseLocalhostClustering(FreePort(), gatewayPort: 0)
        .Configure<GrainCollectionOptions>(collection => collection.ActivationTimeout = TimeSpan.FromMinutes(5)));

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}
