using System.Net;
using FleetTwin.Battery;
using FleetTwin.Contracts;
using FleetTwin.Contracts.Access;
using FleetTwin.Contracts.Grains;
using FleetTwin.Contracts.Telemetry;
using FleetTwin.Grains;
using FleetTwin.Grains.Alerts;
using FleetTwin.Grains.Persistence;
using FleetTwin.Ingest;
using FleetTwin.Silo.Api;
using FleetTwin.Silo.Configuration;
using FleetTwin.Silo.Notifications;
using FleetTwin.Storage.Sqlite;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using OpenTelemetry.Metrics;

namespace FleetTwin.Silo.Hosting;

/// <summary>A running server: a silo, its store, MQTT, the API and the dashboard, in one process.</summary>
internal sealed class FleetTwinServer : IAsyncDisposable
{
    private readonly WebApplication app;
    private readonly IStore store;

    private FleetTwinServer(WebApplication app, IStore store) => (this.app, this.store) = (app, store);

    public string HttpUrl => app.Urls.First();

    /// <summary>Where the embedded broker listens, or null with an outside broker.</summary>
    public IPEndPoint? MqttEndpoint => (app.Services.GetRequiredService<IMqttIngest>() as EmbeddedBroker)?.Endpoint;

    /// <summary>A client that may do everything.</summary>
    public FleetClient Client => new(app.Services.GetRequiredService<ShardDirectory>(), AccessGrant.Everything);

    public IServiceProvider Services => app.Services;

    /// <summary>Returns once telemetry and queries are being served.</summary>
    /// <param name="customize">Adds to or replaces the server's services.</param>
    /// <exception cref="BadInputException">The configuration, the model or the store cannot be used.</exception>
    public static async Task<FleetTwinServer> StartAsync(ServerConfig config, Action<IServiceCollection>? customize, CancellationToken cancellationToken)
    {
        config.Validate();
        var model = config.Model is null ? null : DefaultModel.Load(config.Model);
        var store = SqliteStore.Open(config.Data);
        FleetTwinServer? server = null;
        try
        {
            server = new FleetTwinServer(Build(config, store, model, customize), store);
            await server.app.StartAsync(cancellationToken);
            return server;
        }
        catch
        {
            await (server?.DisposeAsync() ?? store.DisposeAsync());
            throw;
        }
    }

    /// <summary>Completes when the token is cancelled, or when the server stops by itself.</summary>
    public Task WaitAsync(CancellationToken cancellationToken) => app.WaitForShutdownAsync(cancellationToken);

    public async ValueTask DisposeAsync()
    {
        if (!app.Lifetime.ApplicationStopped.IsCancellationRequested)
        {
            await app.StopAsync();
        }

        await app.DisposeAsync();
        await store.DisposeAsync();
    }

    private static WebApplication Build(ServerConfig config, IStore store, DefaultModel? model, Action<IServiceCollection>? customize)
    {
        // The empty builder reads no environment variable and no appsettings.json: nothing but the configuration decides where the server listens.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions
        {
            ApplicationName = "fleettwin",
            EnvironmentName = Environments.Production,
            ContentRootPath = AppContext.BaseDirectory,
        });
        builder.Logging.AddServerLogging(config);
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Listen(ListenAddress.Parse(config.Http, "http"));
        });

        // Services start in this order and stop in reverse: the silo, then MQTT, then HTTP.
        var services = builder.Services;
        services.AddSingleton(config).AddTwinGrains(store, config.Twins).AddSilo();
        services.AddSingleton<ShardRouter>().AddSingleton<ITelemetrySink>(provider => provider.GetRequiredService<ShardRouter>());
        services.AddSingleton(provider => CreateMqtt(config, provider));
        services.AddHostedService(provider => ActivatorUtilities.CreateInstance<TwinService>(provider, model ?? DefaultModel.None));
        services.AddSingleton<IAlertDestination, MqttAlerts>();
        foreach (var webhook in config.Webhooks)
        {
            services.AddSingleton<IAlertDestination>(provider => ActivatorUtilities.CreateInstance<Webhook>(provider, webhook));
        }

        services.AddScoped(_ => AccessGrant.Everything);
        services.AddScoped(provider => new FleetClient(provider.GetRequiredService<ShardDirectory>(), provider.GetRequiredService<AccessGrant>()));
        services.AddOpenTelemetry().WithMetrics(metrics => metrics.AddMeter(TwinMetrics.MeterName, "System.Runtime").AddPrometheusExporter(exporter => exporter.ScrapeResponseCacheDurationMilliseconds = 0));
        services.AddApi();
        customize?.Invoke(services);

        var app = builder.Build();
        app.UseProblems();
        app.MapApi();
        return app;
    }

    private static IMqttIngest CreateMqtt(ServerConfig config, IServiceProvider provider)
    {
        var sink = provider.GetRequiredService<ITelemetrySink>();
        var time = provider.GetRequiredService<TimeProvider>();
        var logger = provider.GetRequiredService<ILogger<IMqttIngest>>();
        return config.Broker is { } broker
            ? new BrokerGateway(broker, config.Ingest, sink, time, logger)
            : new EmbeddedBroker(new EmbeddedBrokerOptions(ListenAddress.Parse(config.Mqtt, "mqtt")), config.Ingest, sink, time, logger);
    }
}
