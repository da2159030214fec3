using FleetTwin.Battery;
using FleetTwin.Contracts.Telemetry;

namespace FleetTwin.Ingest.Payloads;

/// <summary>Carries a refusal from deep in a decoder to the place that records it.</summary>
internal sealed class RefusedException(string code, string reason) : BadInputException(reason)
{
    public Refusal Refusal { get; } = new(code, reason);
}
