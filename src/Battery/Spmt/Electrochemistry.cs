namespace FleetTwin.Battery.Spmt;

/// <summary>The constants and laws that the SPMT and the DFN share.</summary>
internal static class Electrochemistry
{
    public const double FaradayCPerMol = 96485.33212;
    public const double GasConstantJPerMolK = 8.314462618;
    public const double ZeroCelsiusK = 273.15;

    /// <summary>The temperature at which every rate of a cell is stated.</summary>
    public const double ReferenceTemperatureC = 25;

    /// <summary>ψ(T)/ψ_ref = exp[(E/R)(1/T_ref − 1/T)].</summary>
    public static double Arrhenius(double activationJPerMol, double temperatureC) =>
        Math.Exp(activationJPerMol / GasConstantJPerMolK * ((1 / (ReferenceTemperatureC + ZeroCelsiusK)) - (1 / (temperatureC + ZeroCelsiusK))));

    /// <summary>2RT/F, the scale of the Butler-Volmer equation when both transfer coefficients are 0.5.</summary>
    public static double KineticVoltage(double temperatureC) => 2 * GasConstantJPerMolK * (temperatureC + ZeroCelsiusK) / FaradayCPerMol;
}
