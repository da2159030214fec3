namespace FleetTwin.Dashboard;

/// <summary>What the pages tell their readers about this server.</summary>
internal sealed record DashboardOptions
{
    /// <summary>The broker that telemetry goes to, as HOST:PORT, or null if this server reads none.</summary>
    public string? MqttAddress { get; init; }

    /// <summary>Whether every page says that its data is simulated.</summary>
    public bool Simulated { get; init; }

    /// <summary>How long every sample is kept.</summary>
    public double HistoryDays { get; init; } = 30;
}
