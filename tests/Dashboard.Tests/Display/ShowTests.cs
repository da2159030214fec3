using FleetTwin.Dashboard.Display;

namespace FleetTwin.Dashboard.Tests.Display;

public sealed class ShowTests
{
    [Theory]
    [InlineData(0.00456, "0.00456 A")]
    [InlineData(-42.46, "−42.5 A")]
    [InlineData(1234.4, "1,234 A")]
    [InlineData(0.0, "0 A")]
    [InlineData(null, "–")]
    public void An_amount_keeps_three_digits_and_its_unit(double? value, string text) => Assert.Equal(text, Show.Amount(value, "A"));

    [Fact]
    public void A_value_that_rounds_to_zero_has_no_sign() => Assert.Equal("0.0%", Show.Percent(-0.0001));

    [Theory]
    [InlineData(0.02, "97.0%")]
    [InlineData(0.25, "–")]
    public void An_SoH_that_is_only_a_guess_is_not_shown(double sigma, string text) => Assert.Equal(text, Show.Soh(0.97, sigma));

    [Fact]
    public void Uncertainty_is_two_standard_deviations() => Assert.Equal("± 3.0%", Show.PlusMinus(0.015));
}
