using FleetTwin.Battery.Models;

namespace FleetTwin.Battery.Drift.Peers;

/// <summary>Where the pack's typical cell worked between two reviews.</summary>
internal readonly struct PeerWindow
{
    // The OCV's slope is taken over at least this much SoC to each side, which smooths the fitted curve's ripples.
    private const double SlopeHalfWidthSoc = 0.02;

    // The slope is in doubt by this share, and by its change over the error that the pack's SoC may have.
    private const double SlopeErrorShare = 0.15;
    private const double SocError = 0.04;

    // A plateau still rises a little.
    private const double FlattestSlopeV = 0.01;

    // Resistance changes by this share per unit of SoC: in the middle, and in addition within the knees at empty and at full.
    private const double MiddleSensitivity = 0.7;
    private const double KneeSensitivity = 20;
    private const double EmptyKneeSoc = 0.18;
    private const double FullKneeSoc = 0.1;

    // A cell that is further from the knee than the pack shows less resistance, not more, which raises no alert.
    private const double FarSideShare = 0.2;

    // A knee is felt this many of its widths away, by cells that are a few points from the pack.
    private const double KneeReach = 1.3;

    // Below this overpotential the pack's SoC is hardly moving.
    private const double RestingV = 0.003;

    private readonly CellModel _model;
    private readonly double _slopeV;
    private readonly double _kneeSensitivity;

    public PeerWindow(CellModel model, double soc, double overpotentialV, double hours)
    {
        Hours = hours;
        _model = model;
        Soc = Math.Clamp(soc, 0, 1);
        OverpotentialV = overpotentialV;
        _slopeV = Secant(Soc, SlopeHalfWidthSoc);
        var (below, above) = (Secant(Soc - SocError, SlopeHalfWidthSoc), Secant(Soc + SocError, SlopeHalfWidthSoc));
        SlopeErrorV = (SlopeErrorShare * _slopeV) + (Math.Max(Math.Abs(above - _slopeV), Math.Abs(below - _slopeV)) / 2);
        var nearness = Math.Min(Soc / EmptyKneeSoc, (1 - Soc) / FullKneeSoc);
        NearKnee = nearness < KneeReach;
        _kneeSensitivity = KneeSensitivity * Math.Exp(-nearness * nearness);
    }

    /// <summary>Its length, with any gaps.</summary>
    public double Hours { get; }

    public double Soc { get; }

    public double OverpotentialV { get; }

    /// <summary>Volts per unit of SoC.</summary>
    public double SlopeErrorV { get; }

    /// <summary>Near empty or full, where small differences between healthy cells become large ones in voltage.</summary>
    public bool NearKnee { get; }

    /// <summary>On the way through a knee, a cell that falls away from the pack need not be losing charge.</summary>
    public bool CanShowLeak => !NearKnee || Math.Abs(OverpotentialV) < RestingV;

    /// <summary>How much more or less resistance a healthy cell may show because it is this far from the pack's SoC.</summary>
    public double ResistanceDoubt(double socOffset) =>
        Math.Abs(socOffset) * (MiddleSensitivity + (_kneeSensitivity * (socOffset * (Soc - 0.5) > 0 ? 1 : FarSideShare)));

    /// <summary>Volts per unit of SoC, between the pack's SoC and that of a cell this far from it.</summary>
    public double SlopeV(double socOffset) =>
        Math.Abs(socOffset) < SlopeHalfWidthSoc / 4 ? _slopeV : Secant(Soc + (socOffset / 2), Math.Max(SlopeHalfWidthSoc, Math.Abs(socOffset) / 2));

    private double Secant(double soc, double halfWidth) => Math.Max((_model.Ocv(soc + halfWidth) - _model.Ocv(soc - halfWidth)) / (2 * halfWidth), FlattestSlopeV);
}
