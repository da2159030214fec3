using FleetTwin.Battery.Models;

namespace FleetTwin.Lab.Learning;

/// <summary>
/// Ties the learned OCV curve to a scale of SoC. A log shows the charge between its lowest and highest OCV, but not how much lies beyond them:
/// that share is taken from where the chemistry has those two voltages.
/// </summary>
/// <param name="Seen">The range of the surface state in the log, on the circuit's present scale.</param>
/// <param name="OfChemistry">Where the chemistry has the same two voltages.</param>
/// <param name="CapacityError">The relative error that this leaves in the capacity.</param>
internal sealed record Anchoring(SocWindow Seen, SocWindow OfChemistry, double CapacityError)
{
    // How well an OCV is known from readings under load, which on a plateau says little about SoC.
    private const double OcvErrorV = 0.012;

    // Cells of one family put about this much more or less of their capacity beyond a given voltage.
    private const double UnseenShareError = 0.25;

    // Even a full cycle leaves the current sensor's gain, and what counts as empty.
    private const double MinCapacityError = 0.03;

    // A reading that the fit misses by more says nothing of where the cell has been.
    private const double MaxResidualV = 0.1;

    public static Anchoring Of(FieldCircuit circuit, FieldFit fit)
    {
        var surfaces = fit.Samples.Zip(fit.Residuals(circuit)).Where(pair => Math.Abs(pair.Second) < MaxResidualV).Select(pair => circuit.Surface(pair.First)).DefaultIfEmpty().ToList();
        var chemistry = circuit.Chemistry;
        var (low, lowV) = End(circuit, surfaces.Min(), surfaces.Max());
        var (high, highV) = End(circuit, surfaces.Max(), surfaces.Min());
        var window = new SocWindow(chemistry.SocAtOcv(lowV), chemistry.SocAtOcv(highV));
        var socError = double.Hypot(double.Hypot(SocError(chemistry, lowV), SocError(chemistry, highV)), UnseenShareError * (1 - window.Width));
        return new Anchoring(new SocWindow(low, high), window, window.Width > 0 && high > low ? double.Hypot(socError / window.Width, MinCapacityError) : double.PositiveInfinity);
    }

    // A log may go past the chemistry's empty or full, and is then anchored where it crosses it.
    private static (double Soc, double Ocv) End(FieldCircuit circuit, double soc, double otherEnd)
    {
        const int Steps = 2000;
        var (emptyV, fullV) = (circuit.Chemistry.Ocv(0), circuit.Chemistry.Ocv(1));
        return Enumerable.Range(0, Steps)
            .Select(step => double.Lerp(soc, otherEnd, (double)step / Steps))
            .Select(inward => (Soc: inward, Ocv: circuit.Ocv(inward)))
            .FirstOrDefault(point => point.Ocv >= emptyV && point.Ocv <= fullV, (Soc: soc, Ocv: circuit.Ocv(soc)));
    }

    private static double SocError(CellModel chemistry, double ocv) => (chemistry.SocAtOcv(ocv + OcvErrorV) - chemistry.SocAtOcv(ocv - OcvErrorV)) / 2;
}
