using System.Globalization;

namespace FleetTwin.Lab.Training;

/// <summary>Rounds fitted numbers to what a person reading the card can use.</summary>
internal static class Figures
{
    /// <summary>To five significant digits.</summary>
    public static double Round(double value) => double.Parse(value.ToString("G5", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
