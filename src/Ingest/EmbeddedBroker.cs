using System.Net;
using System.Text.Json;
using FleetTwin.Battery;
using FleetTwin.Battery.Drift;
using FleetTwin.Contracts;
using FleetTwin.Contracts.Telemetry;
using FleetTwin.Ingest.Embedded;
using FleetTwin.Ingest.Pipeline;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using MQTTnet.Protocol;

namespace FleetTwin.Ingest;

/// <summary>An MQTT broker inside the server, which acknowledges telemetry only once the sink has made it durable.</summary>
internal sealed class EmbeddedBroker : IMqttIngest
{
    private static readonly TimeSpan DrainTimeout = TimeSpan.FromSeconds(10);

    private readonly IngestPipeline pipeline;
    private readonly Subscribers subscribers;
    private readonly BrokerListener listener;
    private volatile bool ready;

    public EmbeddedBroker(EmbeddedBrokerOptions options, IngestOptions ingest, ITelemetrySink sink, TimeProvider? time = null, ILogger? logger = null)
    {
        logger ??= NullLogger.Instance;
        time ??= TimeProvider.System;
        pipeline = new IngestPipeline(ingest, sink, SendCommand, time, logger);
        subscribers = new Subscribers(pipeline.FleetOf);
        listener = new BrokerListener(options, pipeline, subscribers, time, logger);
    }

    public bool IsReady => ready;

    /// <summary>Where it listens, once started.</summary>
    public IPEndPoint Endpoint => listener.Endpoint;

    /// <exception cref="BadInputException">The address cannot be listened on.</exception>
    public async Task StartAsync(CancellationToken cancellationToken = default)
    {
        await subscribers.StartAsync();
        listener.Start();
        ready = true;
    }

    public async Task StopAsync(CancellationToken cancellationToken = default)
    {
        ready = false;
        var closing = listener.StopAsync();
        await closing.WaitAsync(DrainTimeout, cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        pipeline.Dispose();
        listener.Dispose();
        await closing;
        await subscribers.DisposeAsync();
    }

    public Task PublishAlertAsync(PackId pack, Alert alert, CancellationToken cancellationToken = default) =>
        ready ? subscribers.PublishAsync(Topics.Alerts(pack), JsonSerializer.SerializeToUtf8Bytes(alert, TwinJson.Options), MqttQualityOfServiceLevel.AtLeastOnce) : Task.CompletedTask;

    public async ValueTask DisposeAsync() => await StopAsync();

    private bool SendCommand(string topic, byte[] payload)
    {
        var canSend = ready;
        _ = canSend ? subscribers.PublishAsync(topic, payload, MqttQualityOfServiceLevel.AtMostOnce) : Task.CompletedTask;
        return canSend;
    }
}
