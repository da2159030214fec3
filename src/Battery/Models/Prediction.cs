namespace FleetTwin.Battery.Models;

/// <summary>A model's terminal voltage, with what a filter needs to know about it.</summary>
/// <param name="OcvSlope">Volts per unit of SoC.</param>
/// <param name="Overpotential">The voltage's derivative by the resistance factor; it has the sign of the current.</param>
/// <param name="Trust">1 in the training range, fading to 0 outside it.</param>
/// <param name="Sigma">The model's expected error here, in volts.</param>
internal readonly record struct Prediction(double Voltage, double PhysicsVoltage, double OcvSlope, double Overpotential, double Trust, double Sigma);
