using System.Globalization;
using FleetTwin.Lab.Logs;

namespace FleetTwin.Lab.Tests.Logs;

public sealed class MeasuredFileTests
{
    [Fact]
    public void Every_cycler_export_agrees_with_its_expected_figures()
    {
        var lines = File.ReadLines(MeasuredData.PathOf("cyclers/expected.csv")).Select(line => line.Split(',')).ToList();
        Assert.True(lines.Count > 1);
        Assert.All(lines.Skip(1), fields =>
        {
            double? Expected(string name) => fields[Array.IndexOf(lines[0], name)] is { Length: > 0 } text ? double.Parse(text, CultureInfo.InvariantCulture) : null;
            void Near(string name, double? actual, double tolerance) => Assert.InRange(actual - Expected(name) ?? double.NaN, -tolerance, tolerance);

            var summary = LogSummary.Of(MeasuredData.PathOf($"cyclers/{fields[0]}"));
            Assert.Equal(fields[0].Split('/')[0], summary.Format);
            Near("rows", summary.Rows, 0);
            Near("first_time_s", summary.FirstTimeS, 1e-3);
            Near("duration_s", summary.DurationS, 1e-3);
            Near("min_voltage_v", summary.MinVoltage, 2e-6);
            Near("max_voltage_v", summary.MaxVoltage, 2e-6);
            Near("min_current_a", summary.MinCurrent, 1e-5);
            Near("max_current_a", summary.MaxCurrent, 1e-5);
            Near(Expected("net_ah_instrument") is null ? "net_ah_trapezoid" : "net_ah_instrument", summary.NetAh, 0.01 * Expected("throughput_ah") ?? 0);
        });
    }

    [Fact]
    public void A_cars_log_needs_no_map_and_its_sign_is_questioned()
    {
        var summary = LogSummary.Of(MeasuredData.PathOf("field/car2.csv.gz"));
        Assert.Equal((14385, 89, 14, 44), (summary.Rows, summary.Cells, summary.MinTemperature, summary.MaxTemperature));
        Assert.Contains(summary.Warnings, warning => warning.Contains("--discharge-positive", StringComparison.Ordinal));
    }
}
