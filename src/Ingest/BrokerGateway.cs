using System.Buffers;
using System.Text.Json;
using FleetTwin.Battery;
using FleetTwin.Battery.Drift;
using FleetTwin.Contracts;
using FleetTwin.Contracts.Access;
using FleetTwin.Contracts.Telemetry;
using FleetTwin.Ingest.Pipeline;
using FleetTwin.Ingest.Transport;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace FleetTwin.Ingest;

/// <summary>
/// Takes telemetry from the user's own broker, in a persistent session. A message is acknowledged once it is durable or its
/// refusal is recorded. While the sink fails, the gateway tries again and the broker keeps the rest.
/// </summary>
internal sealed class BrokerGateway : IMqttIngest
{
    private const int QueuedAlerts = 10_000;
    private const int MaxSubscriptionIdentifier = 268_435_455;

    private static readonly TimeSpan ReconnectDelay = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan DrainTimeout = TimeSpan.FromSeconds(10);

    private readonly Sender sender = new(AccessGrant.Everything, patient: true);
    private readonly Outbox outbox = new(QueuedAlerts);
    private readonly CancellationTokenSource stopping = new();
    private readonly GatewayOptions options;
    private readonly IngestPipeline pipeline;
    private readonly ILogger logger;
    private Task running = Task.CompletedTask;
    private volatile BrokerLink? subscribed;
    private volatile string? problem;

    public BrokerGateway(GatewayOptions options, IngestOptions ingest, ITelemetrySink sink, TimeProvider? time = null, ILogger? logger = null)
    {
        options.Validate();
        this.options = options;
        this.logger = logger ?? NullLogger.Instance;
        pipeline = new IngestPipeline(ingest, sink, SendCommand, time ?? TimeProvider.System, this.logger);
    }

    /// <summary>Connected, with every subscription granted.</summary>
    public bool IsReady => subscribed is not null;

    /// <summary>Why it is not connected, once an attempt has failed.</summary>
    public string? Problem => problem;

    /// <summary>Returns at once: a broker that is away is waited for.</summary>
    public Task StartAsync(CancellationToken cancellationToken = default)
    {
        running = Task.Run(RunAsync, CancellationToken.None);
        return Task.CompletedTask;
    }

    public async Task StopAsync(CancellationToken cancellationToken = default)
    {
        await stopping.CancelAsync();
        await running.WaitAsync(DrainTimeout, cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        pipeline.Dispose();
        await running.WaitAsync(DrainTimeout, CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        outbox.Dispose();
    }

    public Task PublishAlertAsync(PackId pack, Alert alert, CancellationToken cancellationToken = default)
    {
        if (!outbox.TryAdd(Topics.Alerts(pack), JsonSerializer.SerializeToUtf8Bytes(alert, TwinJson.Options)))
        {
            logger.AlertDropped(pack);
        }

        return Task.CompletedTask;
    }

    public async ValueTask DisposeAsync() => await StopAsync();

    private static ValueTask<MqttPacket?> Acknowledge(MqttPublishPacket packet, Refusal? refusal) =>
        new(packet.QualityOfServiceLevel == MqttQualityOfServiceLevel.AtMostOnce ? null : new MqttPubAckPacket { PacketIdentifier = packet.PacketIdentifier });

    private async Task RunAsync()
    {
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                await ServeAsync(await BrokerLink.ConnectAsync(options, options.SessionName, persistent: true, stopping.Token));
            }
            catch (Exception error) when (!stopping.IsCancellationRequested)
            {
                var cause = error is BadInputException ? error.Message : $"The connection to the MQTT broker at {options.Address} was lost: {error.Message}";
                if (cause != problem)
                {
                    logger.GatewayDisconnected(problem = cause);
                }

                await Task.Delay(ReconnectDelay, stopping.Token);
            }
        }
    }

    private async Task ServeAsync(BrokerLink link)
    {
        using var ended = new CancellationTokenSource();
        var window = new AckWindow(link.Stream, Acknowledge);
        var sending = outbox.SendAsync(link, ended.Token);
        try
        {
            await ReadAsync(link, window);
        }
        finally
        {
            subscribed = null;

            // The next connection starts with an empty window, which keeps memory bounded when the broker and the sink both fail.
            await window.DrainAsync();
            await ended.CancelAsync();
            link.Dispose();
            await sending;
        }
    }

    private async Task ReadAsync(BrokerLink link, AckWindow window)
    {
        var request = Subscription(link);
        if (request.TopicFilters.Count > 0)
        {
            await link.Stream.SendAsync(request);
        }
        else
        {
            Confirm(link, request, []);
        }

        Func<MqttPublishPacket, Task<Refusal?>> handle = packet => Topics.IsAlerts(packet.Topic)
            ? IngestPipeline.Accepted
            : pipeline.HandleAsync(sender, InboundMessage.Of(packet, WasStored(packet, request)));
        while (!stopping.IsCancellationRequested)
        {
            switch (await link.Stream.ReadAsync(pipeline.Limits.MaxPacketBytes, stopping.Token))
            {
                case MqttPublishPacket publish:
                    await window.AddAsync(publish, handle);
                    break;
                case OversizedPacket { IsPublish: true } oversized:
                    await window.AddAsync(await link.Stream.ReadHeadAsync(oversized, stopping.Token), head => pipeline.RejectOversizedAsync(sender, head.Topic, oversized.Bytes));
                    break;
                case MqttSubAckPacket answer:
                    Confirm(link, request, answer.ReasonCodes);
                    break;
                case MqttPubAckPacket answer when outbox.Acknowledge(answer) is { } topic && Outbox.Objection(answer) is { } objection:
                    logger.PublishRefused(topic, objection);
                    break;
                case MqttDisconnectPacket farewell:
                    throw new IOException(farewell.ReasonCode == MqttDisconnectReasonCode.SessionTakenOver
                        ? "Another client has the same identifier. Give each gateway its own clientId."
                        : farewell.ReasonString ?? $"{farewell.ReasonCode}.");
            }
        }
    }

    private MqttSubscribePacket Subscription(BrokerLink link) => new()
    {
        PacketIdentifier = ushort.MaxValue,
        SubscriptionIdentifier = !options.Mqtt311 && link.Accepted.SubscriptionIdentifiersAvailable ? (uint)Random.Shared.Next(1, MaxSubscriptionIdentifier) : 0,
        TopicFilters = [.. Filters()],
    };

    /// <summary>Without those that another covers, since a broker may deliver a message once for each filter that it matches.</summary>
    private IEnumerable<MqttTopicFilter> Filters()
    {
        List<(string Filter, bool Queued)> all = [.. options.Topics.Select(topic => (topic, true)).Union(pipeline.MappedSubscriptions)];
        return all
            .Where(narrow => !all.Exists(wide => wide != narrow && (wide.Queued || !narrow.Queued) && Topics.Covers(wide.Filter, narrow.Filter)))
            .Select(kept => new MqttTopicFilter { Topic = kept.Filter, QualityOfServiceLevel = kept.Queued ? MqttQualityOfServiceLevel.AtLeastOnce : MqttQualityOfServiceLevel.AtMostOnce });
    }

    private bool SendCommand(string topic, byte[] payload)
    {
        var link = subscribed;
        _ = link?.Stream.SendAsync(new MqttPublishPacket { Topic = topic, Payload = new ReadOnlySequence<byte>(payload) }).AsTask();
        return link is not null;
    }

    /// <summary>
    /// A message that the broker queued while the gateway was away carries the identifier of an earlier connection's
    /// subscription. Without identifiers, only those that come before the SUBACK are known to be old.
    /// </summary>
    private bool WasStored(MqttPublishPacket packet, MqttSubscribePacket request) =>
        packet.Retain || packet.Dup || (packet.SubscriptionIdentifiers is { Count: > 0 } identifiers ? !identifiers.Contains(request.SubscriptionIdentifier) : !IsReady);

    private void Confirm(BrokerLink link, MqttSubscribePacket request, List<MqttSubscribeReasonCode> answers)
    {
        foreach (var (filter, answer) in request.TopicFilters.Zip(answers))
        {
            if (answer >= MqttSubscribeReasonCode.UnspecifiedError)
            {
                throw new BadInputException($"The MQTT broker at {options.Address} refused the subscription to {filter.Topic}: {answer}. Allow it in the broker's access list.");
            }
        }

        (subscribed, problem) = (link, null);
        logger.GatewayConnected(options.Address);
    }
}
