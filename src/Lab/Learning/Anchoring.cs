namespace FleetTwin.Lab.Learning;

/// <summary>
/// Ties the learned OCV curve to a scale of SoC. A log shows the charge between its lowest and highest OCV, but not how much lies beyond them:
/// that share is taken from where the chemistry has those two voltages.
/// </summary>
/// <param name="Seen">The range of the surface state in the log, on the circuit's present scale.</param>
/// <param name="OfChemistry">Where the chemistry has the same two voltages.</param>
/// <param name="EndsError">How uncertain the width of that window is, as a share of it. It is large where an end lies on a plateau.</param>
internal sealed record Anchoring(SocWindow Seen, SocWindow OfChemistry, double EndsError)
{
    // How well an OCV is known from readings under load.
    private const double MinOcvErrorV = 0.012;

    // Cells of one family put about this much more or less of their capacity beyond a given voltage.
    private const double UnseenShareError = 0.4;

    // Even a full cycle leaves the current sensor's gain, and the charge that a load could not reach.
    private const double MinCapacityError = 0.07;

    // The slope at the low end is taken over this rise. Within one family it differs by up to this ratio.
    private const double KneeV = 0.1;
    private const double UsualSlopeRatio = 1.5;
    private const int Steps = 2000;

    // A reading that the fit misses by more says nothing of where the cell has been.
    private const double MaxResidualV = 0.1;

    /// <summary>The relative error that anchoring leaves in the capacity.</summary>
    public double CapacityError => double.Hypot(double.Hypot(EndsError, MinCapacityError), UnseenShareError * (1 - OfChemistry.Width) / OfChemistry.Width);

    public static Anchoring Of(FieldCircuit circuit, FieldFit fit)
    {
        var surfaces = fit.Samples.Zip(fit.Residuals(circuit)).Where(pair => Math.Abs(pair.Second) < MaxResidualV).Select(pair => circuit.Surface(pair.First)).DefaultIfEmpty().ToList();
        var chemistry = circuit.Chemistry;
        var (low, lowV) = End(circuit, surfaces.Min(), surfaces.Max());
        var (high, highV) = End(circuit, surfaces.Max(), surfaces.Min());
        var window = new SocWindow(chemistry.SocAtOcv(lowV) * KneeFactor(circuit, low, lowV), chemistry.SocAtOcv(highV));

        // A cell that departs from the chemistry where it was seen will do so at the ends too.
        var departureV = surfaces.Select(soc => Math.Abs(circuit.Ocv(soc) - chemistry.Ocv(soc))).Order().ElementAt(surfaces.Count / 2);
        var errorV = Math.Max(MinOcvErrorV, departureV);
        double SocError(double ocv) => (chemistry.SocAtOcv(ocv + errorV) - chemistry.SocAtOcv(ocv - errorV)) / 2;
        var endsError = window.Width > 0 && high > low ? double.Hypot(SocError(lowV), SocError(highV)) / window.Width : double.PositiveInfinity;
        return new Anchoring(new SocWindow(low, high), window, endsError);
    }

    // A cell whose voltage already falls much faster than the chemistry's is that much nearer to empty.
    private static double KneeFactor(FieldCircuit circuit, double low, double lowV)
    {
        var ownSoc = Enumerable.Range(1, Steps).Select(step => (double)step / Steps).FirstOrDefault(rise => circuit.Ocv(low + rise) >= lowV + KneeV, 1);
        var chemistrySoc = circuit.Chemistry.SocAtOcv(lowV + KneeV) - circuit.Chemistry.SocAtOcv(lowV);
        return chemistrySoc > 0 ? Math.Min(1, UsualSlopeRatio * ownSoc / chemistrySoc) : 1;
    }

    // A log may go past the chemistry's empty or full, and is then anchored where it crosses it.
    private static (double Soc, double Ocv) End(FieldCircuit circuit, double soc, double otherEnd)
    {
        var (emptyV, fullV) = (circuit.Chemistry.Ocv(0), circuit.Chemistry.Ocv(1));
        return Enumerable.Range(0, Steps)
            .Select(step => double.Lerp(soc, otherEnd, (double)step / Steps))
            .Select(inward => (Soc: inward, Ocv: circuit.Ocv(inward)))
            .FirstOrDefault(point => point.Ocv >= emptyV && point.Ocv <= fullV, (Soc: soc, Ocv: circuit.Ocv(soc)));
    }
}
