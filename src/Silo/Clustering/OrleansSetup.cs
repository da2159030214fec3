using System.Net;
using System.Net.Sockets;
using Azure.Data.Tables;
using FleetTwin.Battery;
using FleetTwin.Contracts;
using FleetTwin.Storage.Blobs;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;

namespace FleetTwin.Silo.Clustering;

/// <summary>Orleans for a lone server, for a silo of a cluster, and for a gateway.</summary>
internal static class OrleansSetup
{
    private const string MembershipTable = "FleetTwinSilos";

    // Three missed probes declare a silo dead, so about ten seconds pass before its grains are served elsewhere.
    private static readonly TimeSpan ProbeTimeout = TimeSpan.FromSeconds(3);

    public static IServiceCollection AddSilo(this IServiceCollection services, ClusterSettings? cluster) => services.AddFleetTwinSerialization().AddOrleans(silo =>
    {
        // A shard reads its whole journal as it wakes.
        silo.Configure<GrainCollectionOptions>(collection => collection.ActivationTimeout = TimeSpan.FromMinutes(5));

        // Each look for a slow call visits every cell.
        silo.Configure<SiloMessagingOptions>(messaging => messaging.GrainWorkloadAnalysisPeriod = TimeSpan.FromMinutes(1));
        if (cluster is null)
        {
            silo.UseLocalhostClustering(ClaimPort(IPAddress.Loopback, 0, "the silo's port"), gatewayPort: 0);
            return;
        }

        var address = cluster.ResolveAddress();
        silo.Configure<ClusterOptions>(options => options.ClusterId = options.ServiceId = cluster.Name)
            .ConfigureEndpoints(address, ClaimPort(address, cluster.SiloPort, "cluster.siloPort"), ClaimPort(address, cluster.GatewayPort, "cluster.gatewayPort"))
            .Configure<ClusterMembershipOptions>(membership => membership.ProbeTimeout = ProbeTimeout)
            .UseAzureStorageClustering(table => (table.TableServiceClient, table.TableName) = (Tables(cluster.Storage), MembershipTable));
        if (cluster.Tls is { } tls)
        {
            silo.UseTls(new MutualTls(tls).Configure);
        }
    });

    public static IServiceCollection AddClusterClient(this IServiceCollection services, ClusterSettings cluster) => services.AddFleetTwinSerialization().AddSingleton<ClusterWait>().AddOrleansClient(client =>
    {
        client.Configure<ClusterOptions>(options => options.ClusterId = options.ServiceId = cluster.Name)
            .Configure<GatewayOptions>(gateways => gateways.GatewayListRefreshPeriod = ClusterWait.Interval)
            .UseAzureStorageClustering(table => (table.TableServiceClient, table.TableName) = (Tables(cluster.Storage), MembershipTable))
            .UseConnectionRetryFilter<ClusterWait>();
        if (cluster.Tls is { } tls)
        {
            client.UseTls(new MutualTls(tls).Configure);
        }
    });

    private static TableServiceClient Tables(BlobStorageOptions storage)
    {
        var options = BlobStorageOptions.Impatient(new TableClientOptions());
        try
        {
            return storage.TableEndpoint is { } endpoint ? new TableServiceClient(endpoint, storage.CreateCredential(), options) : new TableServiceClient(storage.ConnectionString, options);
        }
        catch (Exception error) when (error is FormatException or InvalidOperationException or ArgumentException)
        {
            throw new BadInputException("The setting cluster.storage.connectionString is not an Azure Storage connection string with a table endpoint.", error);
        }
    }

    /// <summary>Sees that a port is free, or for 0 finds one. Orleans would report a port in use only as a failed start.</summary>
    private static int ClaimPort(IPAddress address, int port, string key)
    {
        try
        {
            using var listener = new TcpListener(address, port);
            listener.Start();
            return ((IPEndPoint)listener.LocalEndpoint).Port;
        }
        catch (SocketException error)
        {
            throw new BadInputException($"Cannot listen on {new IPEndPoint(address, port)}, which is {key}: {error.Message}. Give each silo its own ports.", error);
        }
    }
}
