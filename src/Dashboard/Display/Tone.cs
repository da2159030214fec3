using FleetTwin.Battery.Drift;
using FleetTwin.Battery.Twins;
using MudBlazor;

namespace FleetTwin.Dashboard.Display;

/// <summary>How good or bad something is. Each tone has a colour and a shape of its own, the same on every page.</summary>
public enum Tone
{
    Ok,
    Info,
    Learning,
    Warning,
    Critical,
    Stale,
}

internal static class Tones
{
    public static Tone ToTone(this CellStatus status) => status switch
    {
        CellStatus.Ok => Tone.Ok,
        CellStatus.Learning => Tone.Learning,
        CellStatus.Warning => Tone.Warning,
        CellStatus.Critical => Tone.Critical,
        _ => Tone.Stale,
    };

    public static Tone ToTone(this AlertSeverity severity) => severity switch
    {
        AlertSeverity.Info => Tone.Info,
        AlertSeverity.Warning => Tone.Warning,
        _ => Tone.Critical,
    };

    public static string Word(this Tone tone) => tone == Tone.Ok ? "OK" : tone.ToString();

    public static string CssClass(this Tone tone) => $"tone-{Links.Text(tone)}";

    public static string Icon(this Tone tone) => tone switch
    {
        Tone.Ok => Icons.Material.Filled.CheckCircle,
        Tone.Info => Icons.Material.Outlined.Info,
        Tone.Learning => Icons.Material.Filled.HourglassTop,
        Tone.Warning => Icons.Material.Filled.Warning,
        Tone.Critical => Icons.Material.Filled.Dangerous,
        _ => Icons.Material.Filled.CloudOff,
    };
}
