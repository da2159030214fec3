using FleetTwin.Battery.Models;
using static FleetTwin.Lab.Learning.FieldCircuit;

namespace FleetTwin.Lab.Learning;

/// <summary>What is believed of any lithium-ion cell before its log is read. It decides whatever the log leaves open.</summary>
internal static class FieldPriors
{
    // Resistance times capacity is 0.04 Ω·Ah in a power cell and 0.25 in an old energy cell. About half is in the series branch.
    private const double ResistanceSigma = 1;
    private static readonly double[] OhmAmpereHours = [0.045, 0.01, 0.02, 0.02];

    // A step of current shows the first two branches, and so comes close to measuring the first.
    private const double SteppedResistanceSigma = 0.1;

    // The surface leads the bulk by a minute or two of current.
    private const double LagS = 60;
    private const double LagSigma = 0.5;

    // Activation energies of 10 to 40 kJ/mol, over the gas constant.
    private const double TypicalActivationKiloK = 2.8;
    private const double ActivationSigmaKiloK = 0.8;

    private const double HysteresisSigma = 0.3;
    private const double FadeSigma = 0.05;

    // C-rate. An offset of a few percent of SoC a day is common.
    private const double OffsetSigmaC = 0.001;

    // Cells of one family differ by this much in OCV, and that difference changes slowly with SoC.
    private const double OcvSigmaV = 0.08;
    private const double OcvSlopeSigmaV = 0.04;
    private const double ShapeStepSigma = 0.2;

    // Counted charge carries the SoC from one stretch to the next about this well.
    private const double CountingSigmaSoc = 0.005;

    // A cell that rests clearly above the OCV of a nearly full one is full. The robust loss alone would take an LFP cell's first minute for bad readings.
    private const double NearlyFullSoc = 0.95;
    private const double ClearlyV = 0.05;
    private const double FullSigmaSoc = 0.003;

    // So wide that it only keeps an unobserved parameter finite.
    private const double VagueSigma = 2;

    public delegate void Term(double residual, double sigma);

    public static double[] Initial(double capacityAh, Stretches stretches)
    {
        var parameters = new double[StartSoc + stretches.All.Count];
        parameters[LogCapacity] = Math.Log(capacityAh);
        parameters[LogLag] = Math.Log(LagS);
        parameters[ActivationKiloK] = TypicalActivationKiloK;
        for (var branch = 0; branch < BranchCurrents.Count; branch++)
        {
            parameters[LogResistances + branch] = TypicalLogOhm(branch, parameters[LogCapacity], stretches);
        }

        return parameters;
    }

    /// <summary>Gives each belief as a residual, having put its derivatives into <paramref name="gradient"/>.</summary>
    public static void Visit(FieldCircuit circuit, Stretches stretches, Gradient gradient, Term term)
    {
        var p = circuit.Parameters.ToArray();
        void Near(int parameter, double value, double sigma)
        {
            gradient.Add(parameter, 1);
            term(value - p[parameter], sigma);
        }

        void NearPrevious(int parameter, double step, double sigma)
        {
            gradient.Add(parameter - 1, -1);
            Near(parameter, p[parameter - 1] + step, sigma);
        }

        Near(LogCapacity, Math.Log(stretches.SwingAh), VagueSigma);
        Near(Fade, 0, FadeSigma);
        Near(OffsetC, 0, OffsetSigmaC);
        Near(LogLag, Math.Log(LagS), LagSigma);
        Near(LogHysteresis, 0, HysteresisSigma);
        Near(ActivationKiloK, TypicalActivationKiloK, ActivationSigmaKiloK);
        for (var branch = 0; branch < BranchCurrents.Count; branch++)
        {
            gradient.Add(LogCapacity, stretches.StepOhm is null ? 1 : 0);
            Near(LogResistances + branch, TypicalLogOhm(branch, p[LogCapacity], stretches), branch == 0 && stretches.StepOhm is not null ? SteppedResistanceSigma : ResistanceSigma);
        }

        Near(LogShape + (ShapeSoc.Length / 2), 0, ShapeStepSigma);
        for (var i = 1; i < ShapeSoc.Length; i++)
        {
            NearPrevious(LogShape + i, 0, ShapeStepSigma);
        }

        for (var i = 0; i < OcvSoc.Length; i++)
        {
            Near(OcvShift + i, 0, OcvSigmaV);
            if (i > 0)
            {
                // Where the curve is steep, a small sideways difference is a large one in volts.
                var riseV = circuit.Chemistry.Ocv(OcvSoc[i]) - circuit.Chemistry.Ocv(OcvSoc[i - 1]);
                NearPrevious(OcvShift + i, 0, (OcvSlopeSigmaV * (OcvSoc[i] - OcvSoc[i - 1])) + (riseV / 3));
            }
        }

        for (var i = 0; i < stretches.All.Count; i++)
        {
            var fullSoc = SocIfFull(circuit.Chemistry, stretches.All[i].RestingV);
            Near(StartSoc + i, fullSoc ?? 0.5, fullSoc is null ? VagueSigma : FullSigmaSoc);
            if (stretches.All[i] is { ChargeSinceLastAh: { } chargeAh } stretch)
            {
                NearPrevious(StartSoc + i, circuit.SocChange(i - 1, chargeAh, stretch.HoursSinceLast, gradient, -1), CountingSigmaSoc);
            }
        }
    }

    private static double? SocIfFull(CellModel chemistry, double? restingV) =>
        restingV is { } volts && volts > chemistry.Ocv(NearlyFullSoc) + ClearlyV && volts < chemistry.Ocv(1) + ClearlyV ? chemistry.SocAtOcv(volts) : null;

    private static double TypicalLogOhm(int branch, double logCapacity, Stretches stretches) => stretches.StepOhm is { } stepOhm
        ? Math.Log(stepOhm * OhmAmpereHours[branch] / (OhmAmpereHours[0] + OhmAmpereHours[1]))
        : Math.Log(OhmAmpereHours[branch]) - logCapacity;
}
