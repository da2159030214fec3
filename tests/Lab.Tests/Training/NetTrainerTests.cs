using FleetTwin.Battery.Nets;
using FleetTwin.Lab.Training;

namespace FleetTwin.Lab.Tests.Training;

public class NetTrainerTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_net_learns_a_curved_function_in_the_rows_own_units(bool softsign)
    {
        static double Function(float x, float y) => 3.7 + (0.1 * Math.Sin(x / 100) * y);
        var (rows, random) = (new TrainingSet(3), new Random(1));
        for (var row = 0; row < 2000; row++)
        {
            float x = 1000 + (400 * random.NextSingle()), y = random.NextSingle();
            rows.Add([x, y, 25], Function(x, y));
        }

        var net = NetTrainer.Train(rows, new NetTrainingOptions { HiddenWidths = [20, 20], Steps = 5000, LearningRate = 0.01, Activation = softsign ? Activation.Softsign : Activation.Relu });

        Assert.All([1050f, 1170, 1333], x => Assert.Equal(Function(x, 0.7f), net.Evaluate([x, 0.7f, 25]), 0.002));
    }

    [Fact]
    public void Rows_that_disagree_count_by_their_weights()
    {
        var rows = new TrainingSet(1);
        rows.Add([1], 0, weight: 3);
        rows.Add([1], 1, weight: 1);

        Assert.Equal(0.25, NetTrainer.Train(rows, new NetTrainingOptions { Steps = 2000 }).Evaluate([1]), 0.02);
    }
}
