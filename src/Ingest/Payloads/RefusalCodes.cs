namespace FleetTwin.Ingest.Payloads;

/// <summary>The stable words for why a message was refused.</summary>
internal static class RefusalCodes
{
    public const string InvalidJson = "invalid-json";
    public const string InvalidField = "invalid-field";
    public const string MissingField = "missing-field";
    public const string NotFinite = "not-finite";
    public const string CellCount = "cell-count";
    public const string BadName = "bad-name";
    public const string BadTopic = "bad-topic";
    public const string BadTime = "bad-time";
    public const string AmbiguousTime = "ambiguous-time";
    public const string FutureTime = "future-time";
    public const string UnknownAge = "unknown-age";
    public const string Millivolts = "millivolts";
    public const string CurrentRange = "current-range";
    public const string TooLarge = "too-large";
    public const string TooManyCells = "too-many-cells";
    public const string TooManyFrames = "too-many-frames";
    public const string TooManyDevices = "too-many-devices";
    public const string TooDeep = "too-deep";
    public const string NotAuthorized = "not-authorized";
    public const string Incomplete = "incomplete";
    public const string PackConflict = "pack-conflict";
    public const string InvalidSparkplug = "invalid-sparkplug";
    public const string NoBirth = "no-birth";
    public const string Unreadable = "unreadable";
}
