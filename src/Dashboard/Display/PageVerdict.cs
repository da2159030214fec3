namespace FleetTwin.Dashboard.Display;

/// <summary>The answer at the top of a page.</summary>
public sealed record PageVerdict(Tone Tone, string Headline, string Detail);
