using FleetTwin.Contracts;
using FleetTwin.Contracts.Telemetry;
using FleetTwin.Ingest.Payloads;
using Microsoft.Extensions.Logging;

namespace FleetTwin.Ingest.Pipeline;

/// <summary>The way of an MQTT message to the sink, on either broker: access, decoding, the gate, and the record of a refusal.</summary>
internal sealed class IngestPipeline : IDisposable
{
    private const string NativeSource = "mqtt";
    private const int MaxRecordedTopicLength = 300;

    private readonly CancellationTokenSource stopping = new();
    private readonly OrderedSink sink;
    private readonly TimeProvider time;
    private readonly ReceiptClock clock;

    public IngestPipeline(IngestOptions options, ITelemetrySink sink, TimeProvider time, ILogger logger)
    {
        options.Validate();
        Limits = options.Limits;
        this.sink = new OrderedSink(sink, logger, stopping.Token);
        this.time = time;
        clock = new ReceiptClock(time);
    }

    public IngestLimits Limits { get; }

    /// <summary>
    /// Takes a message's place in its pack's order before it returns. The task completes when the message may be
    /// acknowledged: it is durable, or its refusal is recorded. It is cancelled when the message may not.
    /// </summary>
    public Task<Refusal?> HandleAsync(Sender sender, InboundMessage message)
    {
        if (CheckAccess(sender, message.Topic) is { } denial)
        {
            return RejectAsync(sender, message, denial);
        }

        PackId? pack = null;
        try
        {
            pack = Topics.ParseTelemetry(message.Topic);
            var frames = TelemetryPayload.Decode(message.Payload.Span, clock.NextS(), Limits, message.Stored);
            return SubmitAsync(sender, message, pack, sink.SubmitAsync(sender, pack, frames, NativeSource));
        }
        catch (RefusedException error)
        {
            return RejectAsync(sender, message, error.Refusal, pack);
        }
    }

    public Task<Refusal?> RejectOversizedAsync(Sender sender, string topic, int bytes) =>
        RejectAsync(sender, new InboundMessage(topic, default, Stored: false), FrameGate.TooLarge(bytes, Limits).Refusal);

    public static Refusal? CheckAccess(Sender sender, string topic)
    {
        if (Topics.IsAlerts(topic))
        {
            return new Refusal(RefusalCodes.NotAuthorized, "Only the server publishes on alert topics. Subscribe to them instead.");
        }

        return sender.Grant is { Write: true, Fleets: null } || sender.Grant.CanWrite(Topics.FleetOf(topic))
            ? null
            : new Refusal(RefusalCodes.NotAuthorized, $"The credentials \"{sender.Grant.Name}\" may not publish on this topic. Use ones with the write role for its fleet.");
    }

    /// <summary>Abandons what still waits for the sink. None of it was acknowledged.</summary>
    public void Dispose() => stopping.Cancel();

    private async Task<Refusal?> SubmitAsync(Sender sender, InboundMessage message, PackId pack, Task<Refusal?> outcome) =>
        await outcome is { } refusal ? await RejectAsync(sender, message, refusal, pack) : null;

    private async Task<Refusal?> RejectAsync(Sender sender, InboundMessage message, Refusal refusal, PackId? pack = null)
    {
        // A stranger's text stays out of a fleet's list.
        var fleet = pack?.Fleet ?? (Topics.FleetOf(message.Topic) is { } named && sender.Grant.CanRead(named) ? named : null);
        var topic = message.Topic.Length > MaxRecordedTopicLength ? message.Topic[..MaxRecordedTopicLength] : message.Topic;
        await sink.RecordAsync(sender, new Rejection(
            time.GetUtcNow().UtcDateTime, NativeSource, topic, fleet, pack?.Pack, refusal.Code, refusal.Reason, TelemetryPayload.Excerpt(message.Payload.Span)));
        return refusal;
    }
}
