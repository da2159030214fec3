using System.Globalization;
using FleetTwin.Battery;

namespace FleetTwin.Lab.Logs.Values;

/// <summary>Converts a log's local times to Unix seconds, in the order of its rows.</summary>
internal sealed class LocalZone(TimeZoneInfo zone)
{
    private static readonly TimeSpan MaxOffset = TimeSpan.FromHours(14);

    private double _lastS = double.NegativeInfinity;

    public static TimeZoneInfo Find(string name)
    {
        if (name is ['+' or '-', .. var digits] && TimeSpan.TryParseExact(digits, [@"h\:mm", "hhmm", "%h"], CultureInfo.InvariantCulture, out var offset) && offset <= MaxOffset)
        {
            return TimeZoneInfo.CreateCustomTimeZone(name, name[0] == '-' ? -offset : offset, name, name);
        }

        return TimeZoneInfo.TryFindSystemTimeZoneById(name, out var found)
            ? found
            : throw new BadInputException($"--time-zone {name} is not a zone that this system knows. Use a name such as Europe/Oslo, or an offset such as +08:00.");
    }

    public double ToUnixS(DateTime local)
    {
        var clockS = UnixTime.ToSeconds(local);
        if (!zone.IsAmbiguousTime(local))
        {
            return _lastS = clockS - zone.GetUtcOffset(local).TotalSeconds;
        }

        // In the hour that is lived twice, a row belongs to the second pass once the first would take it backwards.
        var offsets = zone.GetAmbiguousTimeOffsets(local);
        var firstPassS = clockS - offsets.Max().TotalSeconds;
        return _lastS = firstPassS >= _lastS ? firstPassS : clockS - offsets.Min().TotalSeconds;
    }
}
