using FleetTwin.Battery.Models;
using FleetTwin.Battery.Models.Circuits;

namespace FleetTwin.Lab.Learning;

/// <summary>
/// The part of the twin circuit that field data can identify, as one vector of parameters:
/// V = U(z) + δ(z) + m M h + r(z) e^(E × coldness) Σ Rᵢ Iᵢ, with z = SoC + lag × I_slow / Q.
/// U and M are the chemistry's OCV and hysteresis. Whatever must be positive is held as its logarithm.
/// </summary>
internal sealed class FieldCircuit(CellModel chemistry, Stretches stretches, double[] parameters)
{
    public const int LogCapacity = 0;
    public const int Fade = 1;
    public const int OffsetC = 2;
    public const int LogLag = 3;
    public const int LogHysteresis = 4;
    public const int ActivationKiloK = 5;
    public const int LogResistances = 6;
    public const int LogShape = LogResistances + BranchCurrents.Count;

    /// <summary>Resistance rises towards empty and is nearly level elsewhere.</summary>
    public static readonly double[] ShapeSoc = [0, 0.1, 0.25, 0.5, 0.75, 1];

    /// <summary>Closer at the ends, where the curve bends most.</summary>
    public static readonly double[] OcvSoc = [-0.1, -0.03, 0, 0.01, .. Enumerable.Range(1, 39).Select(i => i * 0.025), 0.99, 1, 1.03, 1.1];

    public static readonly int OcvShift = LogShape + ShapeSoc.Length;
    public static readonly int StartSoc = OcvShift + OcvSoc.Length;

    // Twice that of any reaction in a cell.
    private const double MaxActivationK = 15_000;

    // Wide enough to step over the wrinkles of a measured curve.
    private const double SlopeReach = 0.002;

    private readonly double _hysteresisV = chemistry.Card.Twin?.HysteresisV.Average() ?? 0;
    private readonly double[] _exponentials = Array.ConvertAll(parameters[..LogShape], Math.Exp);

    public CellModel Chemistry => chemistry;

    public ReadOnlySpan<double> Parameters => parameters;

    public double CapacityAh => _exponentials[LogCapacity];

    public double LagS => _exponentials[LogLag];

    public double HysteresisWidthSoc => chemistry.Card.Twin?.HysteresisWidthSoc ?? 1;

    public double ActivationK => Math.Clamp(1000 * parameters[ActivationKiloK], 0, MaxActivationK);

    public FieldCircuit With(double[] changed) => new(chemistry, stretches, changed);

    public double Ocv(double soc) => chemistry.Ocv(soc) + Table(OcvSoc, OcvShift, soc).Value;

    public double HysteresisV => _exponentials[LogHysteresis] * _hysteresisV;

    /// <summary>At 25 °C.</summary>
    public double ResistanceOhm(int branch, double soc) =>
        _exponentials[LogResistances + branch] * Math.Exp(Table(ShapeSoc, LogShape, soc).Value - (ActivationK * stretches.UsualColdness));

    public double Soc(in Sample sample) => parameters[StartSoc + sample.Stretch] + SocChange(sample.Stretch, sample.ChargeAh, sample.Hours, null);

    public double Surface(in Sample sample) => Soc(sample) + SurfaceLead(sample);

    /// <summary>The change of SoC that charge counted in a stretch stands for, given the capacity's fade and the sensor's offset.</summary>
    public double SocChange(int stretch, double chargeAh, double hours, Gradient? gradient, double scale = 1)
    {
        var age = stretches.All[stretch].Age;
        var counted = chargeAh / CapacityAh * Math.Exp(parameters[Fade] * age);
        gradient?.Add(LogCapacity, -counted * scale);
        gradient?.Add(Fade, counted * age * scale);
        gradient?.Add(OffsetC, -hours * scale);
        return counted - (parameters[OffsetC] * hours);
    }

    /// <summary>The hysteresis state at each sample. A change of SoC across a gap moves it like any other.</summary>
    public double[] HysteresisAlong(Sample[] samples)
    {
        var (soc, state) = (0.5, 0.0);
        return Array.ConvertAll(samples, sample =>
        {
            var before = soc;
            soc = Soc(sample);
            return state = Math.Clamp(state + (2 * (soc - before) / HysteresisWidthSoc), -1, 1);
        });
    }

    public double Overpotential(in Sample sample) => Drop(sample, Table(ShapeSoc, LogShape, Surface(sample)).Value, null);

    /// <summary>The terminal voltage and, if asked, its derivatives.</summary>
    public double Voltage(in Sample sample, double hysteresis, Gradient? gradient = null)
    {
        var z = Surface(sample);
        var shift = Table(OcvSoc, OcvShift, z);
        var shape = Table(ShapeSoc, LogShape, z);
        var drop = Drop(sample, shape.Value, gradient);
        var hysteresisV = HysteresisV * hysteresis;
        if (gradient is not null)
        {
            var slope = ((Ocv(z + SlopeReach) - Ocv(z - SlopeReach)) / (2 * SlopeReach)) + (drop * shape.Slope);
            SocChange(sample.Stretch, sample.ChargeAh, sample.Hours, gradient, slope);
            gradient.Add(StartSoc + sample.Stretch, slope);
            gradient.Add(LogLag, slope * SurfaceLead(sample));
            gradient.Add(LogCapacity, -slope * SurfaceLead(sample));
            gradient.Add(LogHysteresis, hysteresisV);
            gradient.Add(ActivationKiloK, drop * 1000 * sample.Coldness);
            gradient.AddBetween(shape.Index, shape.Share, drop);
            gradient.AddBetween(shift.Index, shift.Share, 1);
        }

        return chemistry.Ocv(z) + shift.Value + hysteresisV + drop;
    }

    /// <summary>The same cell, on a SoC axis that is stretched so that <paramref name="from"/> becomes <paramref name="to"/>.</summary>
    public FieldCircuit Rescaled(SocWindow from, SocWindow to)
    {
        var ratio = to.Width / from.Width;
        double Before(double soc) => from.Low + ((soc - to.Low) / ratio);
        var changed = parameters.ToArray();
        changed[LogCapacity] -= Math.Log(ratio);
        changed[OffsetC] *= ratio;
        for (var i = StartSoc; i < changed.Length; i++)
        {
            changed[i] = to.Low + ((parameters[i] - from.Low) * ratio);
        }

        for (var i = 0; i < ShapeSoc.Length; i++)
        {
            changed[LogShape + i] = Table(ShapeSoc, LogShape, Before(ShapeSoc[i])).Value;
        }

        // Beyond what the log has seen, the curve is the chemistry's.
        for (var i = 0; i < OcvSoc.Length; i++)
        {
            changed[OcvShift + i] = OcvSoc[i] > to.Low && OcvSoc[i] < to.High ? Ocv(Before(OcvSoc[i])) - chemistry.Ocv(OcvSoc[i]) : 0;
        }

        return With(changed);
    }

    private double SurfaceLead(in Sample sample) => LagS * sample.Point.Currents.Slow / (Circuit.SecondsPerHour * CapacityAh);

    private double Drop(in Sample sample, double logShape, Gradient? gradient)
    {
        var factor = Math.Exp(logShape + (ActivationK * sample.Coldness));
        var total = 0.0;
        for (var branch = 0; branch < BranchCurrents.Count; branch++)
        {
            var drop = factor * _exponentials[LogResistances + branch] * sample.Point.Currents[branch];
            gradient?.Add(LogResistances + branch, drop);
            total += drop;
        }

        return total;
    }

    private (double Value, double Slope, int Index, double Share) Table(double[] knots, int first, double soc)
    {
        var (knot, share) = Knots.Locate(knots, soc);
        var (below, above, held) = (parameters[first + knot], parameters[first + knot + 1], Math.Clamp(share, 0, 1));
        return (double.Lerp(below, above, held), held == share ? (above - below) / (knots[knot + 1] - knots[knot]) : 0, first + knot, held);
    }
}

internal readonly record struct SocWindow(double Low, double High)
{
    public double Width => High - Low;
}
