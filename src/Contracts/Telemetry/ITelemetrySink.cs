using FleetTwin.Battery.Twins;

namespace FleetTwin.Contracts.Telemetry;

/// <summary>Where decoded telemetry goes.</summary>
internal interface ITelemetrySink
{
    /// <summary>
    /// Completes once the frames are durable, or with the reason that they were all refused. An exception means that the
    /// outcome is unknown: withhold the acknowledgement and send them again, which is safe. Calls for one pack are applied
    /// in the order made, even while earlier ones are pending; when one fails, so do those that were pending behind it.
    /// </summary>
    /// <param name="source">Where the frames came from, as the list of sources shows it: "mqtt", "http" or a mapping's name.</param>
    Task<Refusal?> SubmitAsync(PackId pack, IReadOnlyList<Frame> frames, string source, CancellationToken cancellationToken);

    /// <summary>Lists a refused message for users to look up. The caller does this for every refusal, also one from <see cref="SubmitAsync"/>.</summary>
    Task RecordAsync(Rejection rejection, CancellationToken cancellationToken);
}
