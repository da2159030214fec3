using FleetTwin.Lab.Logs;
using FleetTwin.Lab.Reproduction;
using FleetTwin.Lab.Training;

namespace FleetTwin.Lab.Tests.Reproduction;

public class PureNetTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_pure_net_learns_a_simple_cell_and_reads_no_voltage_but_the_first(bool feedsBack)
    {
        var (training, test) = (SimpleCell(seed: 1), SimpleCell(seed: 2));
        var blind = new MeasurementLog("blind", test.TimeS, test.CurrentA, [.. test.Voltage.Select((volts, row) => row == 0 ? volts : 0)]);

        var net = PureNet.Train(new PureNetDesign("small", 32, feedsBack), [training], capacityAh: 1, new NetTrainingOptions { Steps = 8000 });

        Assert.Equal(net.Predict(test), net.Predict(blind));
        Assert.InRange(VoltageErrors.RmseMv(net.Predict(blind), test.Voltage), 0, 10);
    }

    // 1 Ah, an OCV from 3 to 4 V and 50 mΩ, under a random load.
    private static MeasurementLog SimpleCell(int seed)
    {
        var random = new Random(seed);
        var soc = 1.0;
        double[] currentA = [0, .. Enumerable.Range(0, 1500).Select(_ => -4 * random.NextDouble())];
        var voltage = Array.ConvertAll(currentA, current => 3 + (soc += current / 3600) + (0.05 * current));
        return new MeasurementLog("simple", [.. currentA.Select((_, row) => (double)row)], currentA, voltage);
    }
}
