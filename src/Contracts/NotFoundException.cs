namespace FleetTwin.Contracts;

/// <summary>The pack, cell, alert or model that was asked for does not exist.</summary>
public sealed class NotFoundException(string message) : Exception(message);
