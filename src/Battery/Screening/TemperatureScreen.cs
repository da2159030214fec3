namespace FleetTwin.Battery.Screening;

/// <summary>Turns the values that probes give when they have none into missing readings.</summary>
internal static class TemperatureScreen
{
    // CAN encodings start at -40 °C, which is also what a missing probe reads; 0xFF in them is 205 °C or more.
    private const float LowestC = -40;
    private const float HighestC = 200;

    // A one-wire probe reads exactly 85 °C at power-on, and a signed byte saturates at 127 °C.
    private const float PowerOnC = 85;
    private const float SaturatedC = 127;

    /// <param name="alreadyHot">Whether the pack is known to be over its limit, so that any high reading is believed.</param>
    public static float Believed(float temperatureC, bool alreadyHot) =>
        temperatureC is > LowestC and < HighestC && (alreadyHot || temperatureC is not (PowerOnC or SaturatedC)) ? temperatureC : float.NaN;
}
