namespace FleetTwin.Contracts.Fleets;

/// <summary>What one source sends to one fleet. A pack counts under the source of its latest message.</summary>
/// <param name="Source">"mqtt", "http" or a mapping's name.</param>
public sealed record SourceSummary(string Source, string Fleet, int Packs, long Frames, long LateFrames, double SamplesPerSecond, DateTime? ReceivedAt);
