using System.Numerics.Tensors;
using FleetTwin.Battery.Spmt;
using static FleetTwin.Battery.Spmt.Electrochemistry;

namespace FleetTwin.Lab.Dfn;

/// <summary>
/// One implicit step of the Doyle-Fuller-Newman equations. Each volume has two unknowns: its electrolyte concentration c,
/// and the ionic current i through its far face. The reaction j is the difference of two such currents, so charge and
/// lithium are conserved by construction; the particles' surfaces are linear in j; and the potentials drop out. What remains is
/// <code>
/// ε·Δx·Δc/Δt = Δ(D_e·∂c/∂x) + (1 − t₊)·Δi/F                          in every volume,
/// Δ(φ_s − φ_e) = −(I − i)·Δx/σ + i·Δx/κ − ν·Δln c                    across every face inside an electrode,
/// φ_s − φ_e = U(θ) + (2RT/F)·asinh(j/2i₀) + R_f·j,    ν = (2RT/F)(1 − t₊)(1 + dln f/dln c),
/// </code>
/// for Newton's method with a block-tridiagonal Jacobian. Here I discharges when positive. Transport properties and
/// the temperature keep their values from the start of the step.
/// </summary>
internal sealed class DfnEquations(ElectrochemicalCell cell, DfnMesh mesh)
{
    private const int MaxIterations = 40;
    private const double ToleranceV = 1e-6;

    // An update goes at most this share of the way to an empty electrolyte, to a full or empty surface,
    // or to a reversed reaction, across which Newton's method on asinh would swing ever wider.
    private const double BoundaryShare = 0.9;

    private readonly BlockTridiagonal _system = new(mesh.Count);
    private readonly Face[] _faces = new Face[mesh.Count];
    private readonly Reaction[] _reactions = new Reaction[mesh.Count];
    private readonly (double Resting, double Gain, double ExchangeFactor)[] _surfaces = new (double, double, double)[mesh.Count];
    private readonly double[] _c = new double[mesh.Count];

    // The current through the near face of volume n is _i[n], and through its far face _i[n + 1].
    private readonly double[] _i = new double[mesh.Count + 1];
    private double _dischargeAPerM2;
    private double _kineticV;

    /// <summary>
    /// Moves the electrolyte and the particles on and returns the terminal voltage. Where Newton's method finds
    /// no solution it returns null and leaves the state alone.
    /// </summary>
    public double? Step(DfnState state, double dischargeAPerM2, double dtS)
    {
        var negative = new DiffusionStep(cell.Negative, dtS, state.TemperatureC);
        var positive = new DiffusionStep(cell.Positive, dtS, state.TemperatureC);
        (_dischargeAPerM2, _kineticV) = (dischargeAPerM2, KineticVoltage(state.TemperatureC));
        state.ElectrolyteMolPerM3.CopyTo(_c, 0);
        SetTransport(state.TemperatureC);
        Array.Fill(_i, dischargeAPerM2, mesh.NegativeEnd, mesh.PositiveStart - mesh.NegativeEnd + 1);
        if (!StartElectrode(state, cell.Negative, negative, 0, mesh.NegativeEnd)
            || !StartElectrode(state, cell.Positive, positive, mesh.PositiveStart, mesh.Count)
            || !Converge(state.ElectrolyteMolPerM3, dtS))
        {
            return null;
        }

        _c.CopyTo(state.ElectrolyteMolPerM3, 0);
        for (var n = 0; n < mesh.Count; n++)
        {
            if (mesh.Volumes[n].Electrode is not null)
            {
                state.ReactionAPerM2[n] = ReactionCurrent(n);
                (n < mesh.NegativeEnd ? ref negative : ref positive).Advance(ref state.Particles[n], state.ReactionAPerM2[n]);
            }
        }

        return TerminalVoltage();
    }

    private double ReactionCurrent(int n) => (_i[n + 1] - _i[n]) / mesh.Volumes[n].SurfaceRatio;

    private double Surface(int n, double j) => _surfaces[n].Resting + (_surfaces[n].Gain * j);

    private void SetTransport(double temperatureC)
    {
        var electrolyte = cell.Electrolyte;
        var diffusionFactor = Arrhenius(electrolyte.DiffusivityActivationJPerMol, temperatureC);
        var conductionFactor = Arrhenius(electrolyte.ConductivityActivationJPerMol, temperatureC);
        for (var n = 0; n < mesh.Count - 1; n++)
        {
            var (near, far) = (mesh.Volumes[n].PathM, mesh.Volumes[n + 1].PathM);
            var molar = ((_c[n] * far) + (_c[n + 1] * near)) / (near + far) / 1000;
            var activity = electrolyte.ThermodynamicFactor.At(molar) + ((temperatureC - ReferenceTemperatureC) * electrolyte.ThermodynamicFactorPerK.At(molar));
            _faces[n] = new Face(
                DiffusionMPerS: 2 * diffusionFactor * electrolyte.DiffusivityM2PerS.At(molar) / (near + far),
                IonicOhmM2: (near + far) / (2 * conductionFactor * electrolyte.ConductivitySPerM.At(molar)),
                NuV: _kineticV * (1 - electrolyte.Transference) * activity);
        }
    }

    // The first guess keeps as much of the last step's reactions as fits the new current, and spreads the rest
    // in proportion to the room that each surface has left. With too little room in all, no solution exists.
    private bool StartElectrode(DfnState state, Electrode electrode, in DiffusionStep diffusion, int start, int end)
    {
        var exchangeFactor = electrode.ExchangeFactor(state.TemperatureC);
        var surfaceRatio = mesh.Volumes[start].SurfaceRatio;
        var missing = (_i[end] - _i[start]) / surfaceRatio;
        var kept = missing == 0 ? 0 : Math.Clamp(missing / TensorPrimitives.Sum(state.ReactionAPerM2.AsSpan(start..end)), 0, 1);
        Span<double> guess = stackalloc double[end - start];
        for (var n = start; n < end; n++)
        {
            _surfaces[n] = (diffusion.RestingSurface(state.Particles[n]), diffusion.SurfaceGain, exchangeFactor);
            var last = kept * state.ReactionAPerM2[n];
            guess[n - start] = Surface(n, last) is > 0 and < 1 ? last : (state.Particles[n].Surface - _surfaces[n].Resting) / diffusion.SurfaceGain;
            missing -= guess[n - start];
        }

        var bound = missing > 0 ? 0 : 1;
        var room = 0.0;
        for (var n = start; n < end; n++)
        {
            room += bound - Surface(n, guess[n - start]);
        }

        for (var n = start; n < end - 1; n++)
        {
            _i[n + 1] = _i[n] + (surfaceRatio * (guess[n - start] + (missing * (bound - Surface(n, guess[n - start])) / room)));
        }

        return missing * diffusion.SurfaceGain / room < 1;
    }

    private bool Converge(double[] startMolPerM3, double dtS)
    {
        var lastShare = 0.0;
        for (var iteration = 0; iteration < MaxIterations; iteration++)
        {
            SetReactions();
            var errorV = Assemble(startMolPerM3, dtS);

            // The mass balance is linear, so it holds after any update that was taken whole.
            if (!double.IsFinite(errorV) || (lastShare == 1 && errorV < ToleranceV))
            {
                return double.IsFinite(errorV);
            }

            var excess = _system.Solve();
            lastShare = AllowedShare(excess);
            for (var n = 0; n < mesh.Count; n++)
            {
                _c[n] -= lastShare * excess[n].First;
                _i[n + 1] -= lastShare * excess[n].Second;
            }
        }

        return false;
    }

    private void SetReactions()
    {
        for (var n = 0; n < mesh.Count; n++)
        {
            if (mesh.Volumes[n].Electrode is not { } electrode)
            {
                continue;
            }

            var j = ReactionCurrent(n);
            var theta = Surface(n, j);
            var exchange = _surfaces[n].ExchangeFactor * Math.Sqrt(_c[n] * theta * (1 - theta));
            var drive = j / (2 * exchange);
            var perDrive = _kineticV / Math.Sqrt(1 + (drive * drive));
            var potential = electrode.PotentialV.At(theta, out var perTheta);
            perTheta -= perDrive * drive * (0.5 - theta) / (theta * (1 - theta));
            _reactions[n] = new Reaction(
                PotentialV: potential + (_kineticV * Math.Asinh(drive)) + (electrode.FilmResistanceOhmM2 * j),
                PerCurrent: ((perTheta * _surfaces[n].Gain) + (perDrive / (2 * exchange)) + electrode.FilmResistanceOhmM2) / mesh.Volumes[n].SurfaceRatio,
                PerConcentration: -perDrive * drive / (2 * _c[n]),
                ReversalAPerM2: j + Math.CopySign(2 * exchange, j));
        }
    }

    // In each block the first row is the volume's mass balance and the second the voltage balance of its far face.
    // Returns the largest error in a voltage balance.
    private double Assemble(double[] startMolPerM3, double dtS)
    {
        var saltPerCharge = (1 - cell.Electrolyte.Transference) / FaradayCPerMol;
        var (errorV, inflow, nearDiffusion) = (0.0, 0.0, 0.0);
        for (var n = 0; n < mesh.Count; n++)
        {
            var (volume, face) = (mesh.Volumes[n], _faces[n]);
            var outflow = n < mesh.Count - 1 ? face.DiffusionMPerS * (_c[n] - _c[n + 1]) : 0;
            var mass = (volume.PoreM * (_c[n] - startMolPerM3[n])) - (dtS * (inflow - outflow + (saltPerCharge * (_i[n + 1] - _i[n]))));
            var lower = new Block(-dtS * nearDiffusion, dtS * saltPerCharge, 0, 0);
            var diagonal = new Block(volume.PoreM + (dtS * (nearDiffusion + face.DiffusionMPerS)), -dtS * saltPerCharge, 0, 1);
            var upper = new Block(-dtS * face.DiffusionMPerS, 0, 0, 0);
            var loopV = 0.0;
            if (mesh.SharesCurrentAfter(n))
            {
                var (near, far) = (_reactions[n], _reactions[n + 1]);
                loopV = far.PotentialV - near.PotentialV + ((_dischargeAPerM2 - _i[n + 1]) * volume.SolidOhmM2) + ElectrolyteRiseV(n);
                lower = lower with { D = near.PerCurrent };
                diagonal = diagonal with
                {
                    C = -near.PerConcentration - (face.NuV / _c[n]),
                    D = -near.PerCurrent - far.PerCurrent - volume.SolidOhmM2 - face.IonicOhmM2,
                };
                upper = upper with { C = far.PerConcentration + (face.NuV / _c[n + 1]), D = far.PerCurrent };
            }

            _system.SetRow(n, lower, diagonal, upper, new Pair(mass, loopV));
            (errorV, inflow, nearDiffusion) = (Math.Max(errorV, Math.Abs(loopV)), outflow, face.DiffusionMPerS);
        }

        return errorV;
    }

    private double AllowedShare(ReadOnlySpan<Pair> excess)
    {
        // How far the whole update would go, as a multiple of the distance to the nearest bound.
        var reach = 0.0;
        for (var n = 0; n < mesh.Count; n++)
        {
            reach = Math.Max(reach, excess[n].First / _c[n]);
            if (mesh.Volumes[n].Electrode is not null)
            {
                var theta = Surface(n, ReactionCurrent(n));
                var excessJ = (excess[n].Second - (n > 0 ? excess[n - 1].Second : 0)) / mesh.Volumes[n].SurfaceRatio;
                var fall = _surfaces[n].Gain * excessJ;
                reach = Math.Max(reach, Math.Max(fall / theta, -fall / (1 - theta)));
                reach = Math.Max(reach, excessJ / _reactions[n].ReversalAPerM2);
            }
        }

        return Math.Min(1, BoundaryShare / reach);
    }

    private double ElectrolyteRiseV(int n) => (_faces[n].NuV * Math.Log(_c[n + 1] / _c[n])) - (_i[n + 1] * _faces[n].IonicOhmM2);

    private double TerminalVoltage()
    {
        var toCollectorsOhmM2 = (mesh.Volumes[0].SolidOhmM2 + mesh.Volumes[^1].SolidOhmM2) / 2;
        var voltage = _reactions[^1].PotentialV - _reactions[0].PotentialV - (_dischargeAPerM2 * toCollectorsOhmM2);
        for (var n = 0; n < mesh.Count - 1; n++)
        {
            voltage += ElectrolyteRiseV(n);
        }

        return voltage;
    }

    /// <summary>Transport between the centres of a volume and the next.</summary>
    private readonly record struct Face(double DiffusionMPerS, double IonicOhmM2, double NuV);

    /// <summary>φ_s − φ_e in a volume, and its derivatives by the far face's current and by the concentration.</summary>
    /// <param name="ReversalAPerM2">How far j may fall back before it has crossed the straight middle of asinh.</param>
    private readonly record struct Reaction(double PotentialV, double PerCurrent, double PerConcentration, double ReversalAPerM2);
}
