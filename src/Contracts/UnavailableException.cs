namespace FleetTwin.Contracts;

/// <summary>The server cannot do this now, because its storage failed or it is overloaded. Trying again is safe.</summary>
public sealed class UnavailableException(string message) : Exception(message);
