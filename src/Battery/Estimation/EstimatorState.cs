using FleetTwin.Battery.Models;
using FleetTwin.Battery.Twins;

namespace FleetTwin.Battery.Estimation;

/// <summary>All that is known of one cell. The default value knows nothing.</summary>
internal struct EstimatorState
{
    private const byte FormatVersion = 1;

    public CircuitState Circuit;
    public double TimeS;
    public long Samples;

    /// <summary>Capacity over the settings' capacity.</summary>
    public float CapacityRatio;

    public float ResistanceFactor;

    /// <summary>Measured less stored current, as a C-rate.</summary>
    public float CurrentOffsetC;

    /// <summary>Model error that belongs to this SoC, and stays while the cell rests.</summary>
    public float OcvBiasV;

    /// <summary>Model error under a lasting load, as a share of the overpotential.</summary>
    public float LoadShare;

    public Covariance P;
    public ReadingWindow Window;
    public FitQuality Fit;
    public CapacityEvidence Evidence;
    public AgingRecord Aging;

    /// <summary>How far SoC may have moved in gaps since the last reading.</summary>
    public float UnseenSoc;

    public float SinceLocatedS;

    /// <summary>The size of the polarisation that recent load may have left and the model may have missed.</summary>
    public float UnsettledV;

    /// <summary>The model's overpotential and its error at the last sample, from which a step of the load is measured. The error is NaN without a reading.</summary>
    public float OverpotentialV;
    public float ErrorV;

    // The last sample. Voltage is NaN if its reading was missing, and the temperature until there has been one.
    public float CurrentA;
    public float Voltage;
    public float PredictedVoltage;
    public float TemperatureC;

    /// <summary>A voltage has been read, so the circuit's state means something.</summary>
    public bool Located;

    /// <summary>Model cells in the series position. Where nobody has given the size, the capacity ratio is taken as size and not as health.</summary>
    public readonly double Scale(TwinSettings settings) => settings.SizeUnknown ? settings.Scale * CapacityRatio : settings.Scale;

    public readonly CellCondition Condition(TwinSettings settings) => new(settings.SizeUnknown ? 1 : CapacityRatio, ResistanceFactor);

    public readonly void Write(BinaryWriter writer)
    {
        writer.Write(FormatVersion);
        Circuit.Write(writer);
        writer.Write(TimeS);
        writer.Write(Samples);
        writer.Write(CapacityRatio);
        writer.Write(ResistanceFactor);
        writer.Write(CurrentOffsetC);
        writer.Write(OcvBiasV);
        writer.Write(LoadShare);
        P.Write(writer);
        Window.Write(writer);
        Fit.Write(writer);
        Evidence.Write(writer);
        Aging.Write(writer);
        writer.Write(UnseenSoc);
        writer.Write(OverpotentialV);
        writer.Write(ErrorV);
        writer.Write(SinceLocatedS);
        writer.Write(UnsettledV);
        writer.Write(CurrentA);
        writer.Write(Voltage);
        writer.Write(PredictedVoltage);
        writer.Write(TemperatureC);
        writer.Write(Located);
    }

    public static EstimatorState Read(BinaryReader reader)
    {
        var version = reader.ReadByte();
        if (version != FormatVersion)
        {
            throw new InvalidDataException($"A cell's stored estimate has format {version}, and this program reads format {FormatVersion}. Use the version of FleetTwin that wrote it, or a newer one.");
        }

        return new EstimatorState
        {
            Circuit = CircuitState.Read(reader),
            TimeS = reader.ReadDouble(),
            Samples = reader.ReadInt64(),
            CapacityRatio = reader.ReadSingle(),
            ResistanceFactor = reader.ReadSingle(),
            CurrentOffsetC = reader.ReadSingle(),
            OcvBiasV = reader.ReadSingle(),
            LoadShare = reader.ReadSingle(),
            P = Covariance.Read(reader),
            Window = ReadingWindow.Read(reader),
            Fit = FitQuality.Read(reader),
            Evidence = CapacityEvidence.Read(reader),
            Aging = AgingRecord.Read(reader),
            UnseenSoc = reader.ReadSingle(),
            OverpotentialV = reader.ReadSingle(),
            ErrorV = reader.ReadSingle(),
            SinceLocatedS = reader.ReadSingle(),
            UnsettledV = reader.ReadSingle(),
            CurrentA = reader.ReadSingle(),
            Voltage = reader.ReadSingle(),
            PredictedVoltage = reader.ReadSingle(),
            TemperatureC = reader.ReadSingle(),
            Located = reader.ReadBoolean(),
        };
    }
}
