namespace FleetTwin.Battery.Models.Circuits;

/// <summary>The nonlinear double-capacitor model in the paper's symbols. Capacitances are in farads and resistances in ohms.</summary>
public sealed record NdcParameters
{
    public required double Cb { get; init; }

    public required double Cs { get; init; }

    public required double Rb { get; init; }

    public double Rs { get; init; }

    public required double R1 { get; init; }

    public required double C1 { get; init; }

    /// <summary>h(Vs) = (α₁Vs² + α₂Vs + α₃) / (Vs³ + α₄Vs² + α₅Vs + α₆).</summary>
    public required IReadOnlyList<double> Alpha { get; init; }

    /// <summary>R₀ = γ₁ + γ₂ exp(−γ₃ SoC) + γ₄ exp(−γ₅ (1 − SoC)).</summary>
    public required IReadOnlyList<double> Gamma { get; init; }
}
