using FleetTwin.Battery.Spmt;

namespace FleetTwin.Lab.Dfn;

/// <summary>A cell simulated by the Doyle-Fuller-Newman model with a lumped temperature. Positive current charges.</summary>
internal sealed class DfnCell
{
    private const int VolumesPerElectrode = 20;

    // The steps are of first order. They start short after a change of current and lengthen as its transient dies away.
    private const double FirstStepS = 0.25;
    private const double StepGrowth = 0.1;
    private const double MaxSocPerStep = 5e-4;

    // A step that fails is halved. Failing at this length too, it asks for more than the particles' surfaces can give.
    private const double ShortestStepS = 1e-3;

    private readonly ElectrochemicalCell _cell;
    private readonly DfnMesh _mesh;
    private readonly DfnEquations _equations;
    private readonly DfnState _state;
    private readonly double _ambientC;
    private readonly int _refinement;
    private double _currentA;
    private double _steadyS;

    /// <summary>Starts at rest. <paramref name="refinement"/> divides the steps in space and time, to show their error.</summary>
    public DfnCell(ElectrochemicalCell cell, double soc, double ambientC, int refinement = 1)
    {
        (_cell, _ambientC, _refinement) = (cell, ambientC, refinement);
        _mesh = new DfnMesh(cell, VolumesPerElectrode * refinement);
        _equations = new DfnEquations(cell, _mesh);
        _state = new DfnState(_mesh.Count) { TemperatureC = ambientC };

        var balance = new ElectrodeBalance(cell);
        var (x, y) = balance.Stoichiometries(soc);
        Array.Fill(_state.ElectrolyteMolPerM3, cell.Electrolyte.ConcentrationMolPerM3);
        _state.Particles.AsSpan(.._mesh.NegativeEnd).Fill(new Particle(x));
        _state.Particles.AsSpan(_mesh.PositiveStart..).Fill(new Particle(y));
        (CapacityAh, Voltage) = (balance.CapacityAh, cell.Ocv(x, y));
    }

    public double CapacityAh { get; }

    public double Voltage { get; private set; }

    public double TemperatureC => _state.TemperatureC;

    public double NegativeLithiumMol => NegativeBulk * _cell.Negative.SitesMolPerM2() * _cell.AreaM2;

    public double PositiveLithiumMol => PositiveBulk * _cell.Positive.SitesMolPerM2() * _cell.AreaM2;

    public double ElectrolyteLithiumMol => _mesh.Volumes.Zip(_state.ElectrolyteMolPerM3, (volume, c) => volume.PoreM * c).Sum() * _cell.AreaM2;

    public double LithiumMol => NegativeLithiumMol + PositiveLithiumMol + ElectrolyteLithiumMol;

    private double NegativeBulk => MeanBulk(_state.Particles.AsSpan(.._mesh.NegativeEnd));

    private double PositiveBulk => MeanBulk(_state.Particles.AsSpan(_mesh.PositiveStart..));

    /// <summary>
    /// Holds the current for the interval; for one of no length it finds the voltage at the instant when the current starts.
    /// Returns false if the cell cannot carry the current for so long, and then stays at the last instant when it could.
    /// </summary>
    public bool TryAdvance(double currentA, double dtS)
    {
        (_currentA, _steadyS) = (currentA, currentA == _currentA ? _steadyS : 0);
        var longestS = MaxSocPerStep * 3600 * CapacityAh / Math.Abs(currentA);
        var leftS = dtS;
        do
        {
            var wantedS = Math.Min(longestS, Math.Max(FirstStepS, StepGrowth * _steadyS)) / _refinement;
            var stepS = leftS / Math.Max(1, Math.Ceiling((leftS / wantedS) - 1e-9));
            while (!TryStep(stepS))
            {
                stepS /= 2;
                if (stepS < ShortestStepS)
                {
                    return false;
                }
            }

            leftS -= stepS;
        }
        while (leftS > 0);
        return true;
    }

    private static double MeanBulk(ReadOnlySpan<Particle> particles)
    {
        var sum = 0.0;
        foreach (ref readonly var particle in particles)
        {
            sum += particle.Bulk;
        }

        return sum / particles.Length;
    }

    private bool TryStep(double dtS)
    {
        if (_equations.Step(_state, -_currentA / _cell.AreaM2, dtS) is not { } voltage)
        {
            return false;
        }

        var heatW = _cell.HeatW(_currentA, voltage, NegativeBulk, PositiveBulk, TemperatureC);
        _state.TemperatureC = _cell.TemperatureAfter(TemperatureC, heatW, dtS, _ambientC);
        (Voltage, _steadyS) = (voltage, _steadyS + dtS);
        return true;
    }
}
