using FleetTwin.Contracts;
using Microsoft.Extensions.Logging;

namespace FleetTwin.Ingest;

internal static partial class IngestLog
{
    [LoggerMessage(LogLevel.Warning, "Telemetry could not be stored, and is not acknowledged: {Cause}")]
    public static partial void StoreFailed(this ILogger logger, string cause);

    [LoggerMessage(LogLevel.Error, "A decoder failed, and its message was refused")]
    public static partial void DecoderFailed(this ILogger logger, Exception error);

    [LoggerMessage(LogLevel.Debug, "An MQTT connection ended: {Cause}")]
    public static partial void ConnectionEnded(this ILogger logger, string cause);

    [LoggerMessage(LogLevel.Information, "Connected to the MQTT broker at {Address}")]
    public static partial void GatewayConnected(this ILogger logger, string address);

    [LoggerMessage(LogLevel.Warning, "{Problem} Trying again.")]
    public static partial void GatewayDisconnected(this ILogger logger, string problem);

    [LoggerMessage(LogLevel.Warning, "The broker refused a message on {Topic}: {Reason}")]
    public static partial void PublishRefused(this ILogger logger, string topic, string reason);

    [LoggerMessage(LogLevel.Warning, "An alert of {Pack} was not published, because too many wait for the broker. The API still lists it")]
    public static partial void AlertDropped(this ILogger logger, PackId pack);
}
