using FleetTwin.Battery.Spmt;

namespace FleetTwin.Lab.Dfn;

/// <summary>A finite volume. In the separator it has no electrode, no surface and no solid resistance.</summary>
/// <param name="PoreM">Its electrolyte's volume for each unit of the cell's area.</param>
/// <param name="PathM">The length of free electrolyte that hinders transport as much as its pores do.</param>
/// <param name="SurfaceRatio">Its particles' surface for each unit of the cell's area.</param>
internal readonly record struct Volume(Electrode? Electrode, double PoreM, double PathM, double SurfaceRatio, double SolidOhmM2);

/// <summary>The cell cut into slices, from the negative collector to the positive.</summary>
internal sealed class DfnMesh
{
    public DfnMesh(ElectrochemicalCell cell, int volumesPerElectrode)
    {
        var bruggeman = cell.Electrolyte.Bruggeman;
        var separatorVolumes = Math.Max(2, volumesPerElectrode / 4);
        Volumes =
        [
            .. Enumerable.Repeat(Slice(cell.Negative), volumesPerElectrode),
            .. Enumerable.Repeat(Pores(cell.Separator.ThicknessM / separatorVolumes, cell.Separator.Porosity), separatorVolumes),
            .. Enumerable.Repeat(Slice(cell.Positive), volumesPerElectrode),
        ];
        NegativeEnd = volumesPerElectrode;
        PositiveStart = volumesPerElectrode + separatorVolumes;

        Volume Pores(double widthM, double porosity) => new(null, widthM * porosity, widthM / Math.Pow(porosity, bruggeman), 0, 0);

        Volume Slice(Electrode electrode) => Pores(electrode.ThicknessM / volumesPerElectrode, electrode.Porosity) with
        {
            Electrode = electrode,
            SurfaceRatio = electrode.SurfaceRatio() / volumesPerElectrode,
            SolidOhmM2 = electrode.ThicknessM / volumesPerElectrode / (electrode.ConductivitySPerM * Math.Pow(electrode.ActiveFraction, bruggeman)),
        };
    }

    public Volume[] Volumes { get; }

    public int Count => Volumes.Length;

    /// <summary>The first volume of the separator.</summary>
    public int NegativeEnd { get; }

    public int PositiveStart { get; }

    /// <summary>Whether the face after this volume lies inside an electrode, where solid and electrolyte share the current.</summary>
    public bool SharesCurrentAfter(int volume) => volume < NegativeEnd - 1 || (volume >= PositiveStart && volume < Count - 1);
}
