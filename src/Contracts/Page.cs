namespace FleetTwin.Contracts;

/// <summary>Part of a list.</summary>
/// <param name="Next">The cursor of the following page, or null on the last.</param>
/// <param name="Total">How many items match, on all pages, where that is known.</param>
public sealed record Page<T>(IReadOnlyList<T> Items, string? Next, long? Total);
