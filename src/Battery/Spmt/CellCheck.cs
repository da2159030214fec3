namespace FleetTwin.Battery.Spmt;

/// <summary>Refuses parameters that describe no cell. The ranges are far wider than real cells need, yet catch most slips of unit.</summary>
internal sealed class CellCheck
{
    private const double MaxActivationJPerMol = 2e5;
    private const int CurveSamples = 200;

    private readonly string _name;

    private CellCheck(string name) => _name = name;

    /// <summary><paramref name="name"/> is the file that the cell came from, for the message.</summary>
    public static void Validate(ElectrochemicalCell cell, string name) => new CellCheck(name).Check(cell);

    private void Check(ElectrochemicalCell cell)
    {
        Require(cell.Version == ElectrochemicalCell.CurrentVersion, "version", $"is {cell.Version}, but this program reads version {ElectrochemicalCell.CurrentVersion}");
        Within("areaM2", cell.AreaM2, 1e-6, 1e4);
        Within("minVoltage", cell.MinVoltage, 0, 6);
        Within("maxVoltage", cell.MaxVoltage, cell.MinVoltage + 0.01, 6);
        Within("heatCapacityJPerM2K", cell.HeatCapacityJPerM2K, 1, 1e12);
        Within("coolingWPerM2K", cell.CoolingWPerM2K, 0, 1e12);
        Within("separator.thicknessM", cell.Separator.ThicknessM, 1e-7, 1e-2);
        Within("separator.porosity", cell.Separator.Porosity, 0.01, 1);
        Check("negative", cell.Negative);
        Check("positive", cell.Positive);
        Check(cell.Electrolyte);

        var sites = cell.Negative.SitesMolPerM2() + cell.Positive.SitesMolPerM2();
        Within("lithiumMolPerM2", cell.LithiumMolPerM2, 0.01 * sites, 0.99 * sites);
        var balance = new ElectrodeBalance(cell);
        Reached("minVoltage", cell.MinVoltage, balance.Ocv(0));
        Reached("maxVoltage", cell.MaxVoltage, balance.Ocv(1));
    }

    private void Check(string side, Electrode electrode)
    {
        Within($"{side}.thicknessM", electrode.ThicknessM, 1e-7, 1e-2);
        Within($"{side}.particleRadiusM", electrode.ParticleRadiusM, 1e-9, 1e-3);
        Within($"{side}.activeFraction", electrode.ActiveFraction, 0.01, 0.99);
        Within($"{side}.porosity", electrode.Porosity, 0.01, 1.001 - electrode.ActiveFraction);
        Within($"{side}.maxConcentrationMolPerM3", electrode.MaxConcentrationMolPerM3, 1e3, 1e6);
        Within($"{side}.diffusivityM2PerS", electrode.DiffusivityM2PerS, 1e-22, 1e-8);
        Within($"{side}.diffusivityActivationJPerMol", electrode.DiffusivityActivationJPerMol, 0, MaxActivationJPerMol);
        Within($"{side}.reactionRate", electrode.ReactionRate, 1e-12, 1);
        Within($"{side}.reactionActivationJPerMol", electrode.ReactionActivationJPerMol, 0, MaxActivationJPerMol);
        Within($"{side}.conductivitySPerM", electrode.ConductivitySPerM, 1e-4, 1e9);
        Within($"{side}.filmResistanceOhmM2", electrode.FilmResistanceOhmM2, 0, 10);
        Within($"{side}.potentialV", electrode.PotentialV, ElectrodeBalance.Margin, 1 - ElectrodeBalance.Margin, -10, 10);
        Within($"{side}.entropicVPerK", electrode.EntropicVPerK, ElectrodeBalance.Margin, 1 - ElectrodeBalance.Margin, -0.01, 0.01);
    }

    private void Check(Electrolyte electrolyte)
    {
        Within("electrolyte.concentrationMolPerM3", electrolyte.ConcentrationMolPerM3, 10, 1e4);
        Within("electrolyte.transference", electrolyte.Transference, 0, 1);
        Within("electrolyte.bruggeman", electrolyte.Bruggeman, 0, 5);
        Within("electrolyte.conductivityActivationJPerMol", electrolyte.ConductivityActivationJPerMol, 0, MaxActivationJPerMol);
        Within("electrolyte.diffusivityActivationJPerMol", electrolyte.DiffusivityActivationJPerMol, 0, MaxActivationJPerMol);

        var molar = electrolyte.ConcentrationMolPerM3 / 1000;
        Within("electrolyte.conductivitySPerM", electrolyte.ConductivitySPerM, molar / 2, 1.5 * molar, 1e-4, 1e3);
        Within("electrolyte.diffusivityM2PerS", electrolyte.DiffusivityM2PerS, molar / 2, 1.5 * molar, 1e-14, 1e-6);
        Within("electrolyte.thermodynamicFactor", electrolyte.ThermodynamicFactor, molar / 2, 1.5 * molar, 0, 100);
        Within("electrolyte.thermodynamicFactorPerK", electrolyte.ThermodynamicFactorPerK, molar / 2, 1.5 * molar, -1, 1);
    }

    private void Within(string field, Curve curve, double from, double to, double min, double max)
    {
        var flaw = curve.Flaw();
        Require(flaw is null, field, flaw ?? "");
        for (var i = 0; i <= CurveSamples; i++)
        {
            var x = from + ((to - from) * i / CurveSamples);
            Within($"{field} at {x:G4}", curve.At(x), min, max);
        }
    }

    private void Within(string field, double value, double min, double max) =>
        Require(value >= min && value <= max, field, $"is {value:G6}, but must lie between {min:G3} and {max:G3}");

    private void Reached(string field, double wanted, double nearest) =>
        Require(Math.Abs(wanted - nearest) < 1e-3, field, $"is {wanted:G4} V, but with this lithium the electrodes come no nearer to it than {nearest:F3} V");

    private void Require(bool holds, string field, string cause)
    {
        if (!holds)
        {
            throw new BadInputException($"{_name}: {field} {cause}. Correct it, and check its unit.");
        }
    }
}
