namespace FleetTwin.Contracts.Telemetry;

/// <summary>Why a message was refused.</summary>
/// <param name="Code">A stable word for programs and metrics, such as <c>invalid-json</c> or <c>cell-count</c>.</param>
/// <param name="Reason">The cause and the way out, for people.</param>
public sealed record Refusal(string Code, string Reason);

/// <summary>A refused message. The fleet and the pack are null when it named no valid ones.</summary>
/// <param name="Excerpt">The start of the payload, as text.</param>
public sealed record Rejection(DateTime Time, string Source, string? Topic, string? Fleet, string? Pack, string Code, string Reason, string? Excerpt);
