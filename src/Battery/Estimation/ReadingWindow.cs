namespace FleetTwin.Battery.Estimation;

/// <summary>The samples since the last correction. The filter corrects once a window, on their mean, so faster sampling does not make it surer.</summary>
internal struct ReadingWindow
{
    public float ElapsedS;

    /// <summary>The change of SoC by counted charge.</summary>
    public float SocChange;

    /// <summary>Variance of that count, from not knowing when in each interval the current changed.</summary>
    public float CountVariance;

    public float Readings;

    /// <summary>Sum of measured less model voltage, before any bias is added.</summary>
    public float ErrorSumV;

    public float OverpotentialSumV;

    public readonly void Write(BinaryWriter writer)
    {
        writer.Write(ElapsedS);
        writer.Write(SocChange);
        writer.Write(CountVariance);
        writer.Write(Readings);
        writer.Write(ErrorSumV);
        writer.Write(OverpotentialSumV);
    }

    public static ReadingWindow Read(BinaryReader reader) => new()
    {
        ElapsedS = reader.ReadSingle(),
        SocChange = reader.ReadSingle(),
        CountVariance = reader.ReadSingle(),
        Readings = reader.ReadSingle(),
        ErrorSumV = reader.ReadSingle(),
        OverpotentialSumV = reader.ReadSingle(),
    };
}
