using FleetTwin.Battery.Models;

namespace FleetTwin.Battery.Estimation;

/// <summary>
/// What the present use can say about capacity. Capacity is charge over a swing of SoC, and the model misplaces the
/// ends of that swing in the same way every cycle, so no number of cycles averages that error away.
/// </summary>
internal struct CapacityEvidence
{
    // The swing's ends close in by this much per unit of SoC travelled, so that it describes the last few cycles.
    private const double Forgetting = 0.05;

    // The swing is judged afresh after this much travel: more often costs time and changes nothing.
    private const double ReviewTravel = 0.01;

    // Half the width over which the OCV's slope is taken at each end.
    private const double SlopeReach = 0.02;

    // How far an aged sibling of the model's cell is from the model, at one end of a swing.
    private const double EndSigmaV = 0.007;

    private const double MemoryTravel = 4;
    private const double PullTravel = 8;

    // Swings that measure capacity to this relative error count in full, and those past twice that not at all.
    private const double UsefulError = 0.06;

    /// <summary>The relative error that the swings behind the present estimate leave in it.</summary>
    public float SystematicError;

    public float Pull;

    private float _lowSoc;
    private float _highSoc;
    private float _unreviewedTravel;

    // The inverse of the present swing's relative error, so that the default value says nothing.
    private float _precision;

    /// <summary>From 0, when capacity must hold still, to 1.</summary>
    public readonly double Weight => Math.Clamp((2 * UsefulError * _precision) - 1, 0, 1);

    /// <summary>Starts a new swing, since the charge that led here was not counted.</summary>
    public void Restart(double soc)
    {
        _lowSoc = _highSoc = (float)soc;
        _unreviewedTravel = 0;
        _precision = _precision > 0 ? _precision : (float)(1 / UsefulError);
    }

    /// <summary>A correction of SoC is no swing, so the ends move with it.</summary>
    public void Shift(double socCorrection)
    {
        _lowSoc += (float)socCorrection;
        _highSoc += (float)socCorrection;
    }

    public void Follow(CellModel model, double soc, double travel)
    {
        _unreviewedTravel += (float)travel;
        if (_unreviewedTravel < ReviewTravel)
        {
            return;
        }

        var closing = Math.Min(Forgetting * _unreviewedTravel, 1);
        _lowSoc = (float)Math.Min(soc, _lowSoc + (closing * (soc - _lowSoc)));
        _highSoc = (float)Math.Max(soc, _highSoc + (closing * (soc - _highSoc)));
        var kept = _precision * Math.Max(1 - (_unreviewedTravel / MemoryTravel), 0);
        _unreviewedTravel = 0;
        var endsSigma = EndSigmaV * double.Hypot(SocPerVolt(model, _lowSoc), SocPerVolt(model, _highSoc));
        _precision = (float)Math.Max((_highSoc - _lowSoc) / endsSigma, kept);
    }

    public void Moved(double change, double travel) => Pull = (float)Math.Clamp(Pull + ((change - (travel * Pull)) / PullTravel), -0.01, 0.01);

    /// <summary>Notes that this share of the capacity estimate now rests on the present swing.</summary>
    public void Credit(double share)
    {
        if (_precision > 0)
        {
            SystematicError += (float)(share * ((1 / _precision) - SystematicError));
        }
    }

    public readonly void Write(BinaryWriter writer)
    {
        writer.Write(SystematicError);
        writer.Write(Pull);
        writer.Write(_lowSoc);
        writer.Write(_highSoc);
        writer.Write(_unreviewedTravel);
        writer.Write(_precision);
    }

    public static CapacityEvidence Read(BinaryReader reader) => new()
    {
        SystematicError = reader.ReadSingle(),
        Pull = reader.ReadSingle(),
        _lowSoc = reader.ReadSingle(),
        _highSoc = reader.ReadSingle(),
        _unreviewedTravel = reader.ReadSingle(),
        _precision = reader.ReadSingle(),
    };

    private static double SocPerVolt(CellModel model, double soc)
    {
        var middle = Math.Clamp(soc, SlopeReach, 1 - SlopeReach);
        return 2 * SlopeReach / Math.Max(model.Ocv(middle + SlopeReach) - model.Ocv(middle - SlopeReach), 1e-6);
    }
}
