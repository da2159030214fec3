namespace FleetTwin.Contracts.Access;

/// <summary>The caller's role or fleets do not cover what was asked.</summary>
internal sealed class AccessDeniedException(string message) : Exception(message);
