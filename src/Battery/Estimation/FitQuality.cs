namespace FleetTwin.Battery.Estimation;

/// <summary>How well the model has been explaining this cell. The filter widens its noise by it.</summary>
internal struct FitQuality
{
    // Scatter follows the load, which changes within minutes.
    private const double ScatterMemoryS = 600;

    // Longer than the knee at the end of a discharge, which every model gets wrong for a few minutes.
    private const double ErrorMemoryS = 2 * 3600;

    // One wild reading must not count for more than a bad model does.
    private const double MaxErrorV = 0.2;

    // A long step is one reading, not an hour of them.
    private const double MaxCreditS = 120;

    /// <summary>Seconds of readings that the filter has taken in.</summary>
    public float ObservedS;

    /// <summary>Mean square of the innovations, in V².</summary>
    public float ScatterVariance;

    /// <summary>Mean square of measured less model voltage, with no bias added, in V².</summary>
    public float ErrorVariance;

    /// <summary>How long the error has been beyond anything that the noise explains.</summary>
    public float LostS;

    public void Observe(double elapsedS, double innovationV, double errorV, bool unexplained)
    {
        var creditS = Math.Min(elapsedS, MaxCreditS);
        ObservedS += (float)creditS;
        ScatterVariance += (float)(creditS / Math.Min(ObservedS, ScatterMemoryS) * (Square(innovationV) - ScatterVariance));
        ErrorVariance += (float)(creditS / Math.Min(ObservedS, ErrorMemoryS) * (Square(errorV) - ErrorVariance));
        LostS = unexplained ? LostS + (float)creditS : 0;
    }

    public readonly void Write(BinaryWriter writer)
    {
        writer.Write(ObservedS);
        writer.Write(ScatterVariance);
        writer.Write(ErrorVariance);
        writer.Write(LostS);
    }

    public static FitQuality Read(BinaryReader reader) => new()
    {
        ObservedS = reader.ReadSingle(),
        ScatterVariance = reader.ReadSingle(),
        ErrorVariance = reader.ReadSingle(),
        LostS = reader.ReadSingle(),
    };

    private static double Square(double volts) => Math.Min(volts * volts, MaxErrorV * MaxErrorV);
}
