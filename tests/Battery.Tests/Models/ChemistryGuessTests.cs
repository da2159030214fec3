using FleetTwin.Battery.Models;
using FleetTwin.Battery.Twins;

namespace FleetTwin.Battery.Tests.Models;

public sealed class ChemistryGuessTests
{
    [Theory]
    [InlineData(3.2f, true)]
    [InlineData(3.33f, true)]
    [InlineData(3.65f, false)]
    [InlineData(4.15f, false)]
    public void The_first_voltages_choose_the_family(float volts, bool isLfp) => Assert.Equal(isLfp, IsLfp(Guess(null, volts, 0, 65.535f, float.NaN)));

    [Fact]
    public void Without_a_valid_voltage_nothing_changes()
    {
        Assert.Equal(ChemistryGuess.Default, Guess(null, 0, 65.535f, 7));
        Assert.True(IsLfp(Guess(Guess(null, 3.3f), 0)));
    }

    [Fact]
    public void A_guess_stands_until_most_cells_rise_past_its_limit()
    {
        var lfp = Guess(null, 3.3f);
        Assert.Equal(lfp, Guess(lfp, 3.65f, 3.65f, 4.2f));

        var revised = Guess(lfp, 3.9f, 3.9f, 3.9f);
        Assert.False(IsLfp(revised));
        Assert.Equal(revised, Guess(revised, 3.3f, 3.3f, 3.3f));
    }

    private static string Guess(string? current, params float[] voltages) => ChemistryGuess.For([new Frame(0, 0, voltages, [])], current);

    private static bool IsLfp(string name) => CellModel.From(BuiltInModels.Get(name)).Ocv(0.8) < 3.5;
}
