using FleetTwin.Grains;
using FleetTwin.Silo.Access;
using FleetTwin.Silo.Configuration;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using OpenTelemetry.Metrics;

namespace FleetTwin.Silo.Hosting;

/// <summary>What a server and a gateway have in common on HTTP: the listener, the logs, the guards and the metrics.</summary>
internal static class WebHost
{
    // Routes that take more raise the limit for their own request.
    private const int DefaultBodyBytes = 1 << 20;
    private const int MaxConnections = 20_000;

    public static WebApplicationBuilder CreateBuilder(ServerConfig config)
    {
        // The empty builder reads no environment variable and no appsettings.json: nothing but the configuration decides where the server listens.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions
        {
            ApplicationName = "fleettwin",
            EnvironmentName = Environments.Production,
            ContentRootPath = AppContext.BaseDirectory,
        });
        builder.Logging.AddServerLogging(config);
        builder.WebHost.UseKestrelCore().UseKestrelHttpsConfiguration().ConfigureKestrel(kestrel =>
        {
            (kestrel.AddServerHeader, kestrel.Limits.MaxRequestBodySize, kestrel.Limits.MaxConcurrentConnections) = (false, DefaultBodyBytes, MaxConnections);
            kestrel.Listen(config.HttpEndpoint(), listener =>
            {
                if (config.Tls is { } tls)
                {
                    listener.UseHttps(tls.LoadCertificate("tls"), https => https.ServerCertificateChain = TlsOptions.LoadAll(tls.CertificateFile, "tls.certificateFile"));
                }
            });
        });
        builder.Services.AddSingleton(config).AddSingleton(TimeProvider.System).AddRouting().AddAccess(config.Access);
        builder.Services.AddOpenTelemetry().WithMetrics(metrics => metrics
            .AddMeter(TwinMetrics.MeterName, "System.Runtime")
            .AddPrometheusExporter(exporter => exporter.ScrapeResponseCacheDurationMilliseconds = 0));
        return builder;
    }
}
