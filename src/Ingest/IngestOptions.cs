namespace FleetTwin.Ingest;

/// <summary>How messages become frames, on either broker. Binds from JSON.</summary>
internal sealed record IngestOptions
{
    public IngestLimits Limits { get; init; } = IngestLimits.Default;

    /// <param name="key">Where these options stand in the configuration, for errors.</param>
    public void Validate(string key = "ingest")
    {
        Setting.Require(Limits is not null, $"{key}.limits", "must not be null");
        Limits.Validate($"{key}.limits");
    }
}
