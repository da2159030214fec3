using FleetTwin.Battery;
using FleetTwin.Lab.Reproduction;
using FleetTwin.Lab.Reproduction.Loads;

namespace FleetTwin.Lab.Tests.Reproduction;

public class PaperLoadsTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_loads_are_the_papers_and_drive_cycles_run_from_rest_to_10C(bool published)
    {
        var loads = PaperLoads.From(published ? MeasuredData.PathOf("drive-cycles") : null);

        Assert.Equal(PaperFigures.Spmt.Keys.Order(), loads.Training.Concat(loads.Test).Select(load => load.Name).Order());
        Assert.Equal(["0.5C", "3C", "5C", "7C", "9C", "UDDS", "SC03"], loads.Test.Select(load => load.Name));
        Assert.All(loads.Training.TakeLast(2).Concat(loads.Test.TakeLast(2)), load =>
        {
            Assert.Equal(-10, load.CRates.Min(), 1e-9);
            Assert.Equal(0, load.CRates.Max());
            Assert.InRange(load.CRates.Average(), -2.5, -0.8);
        });
    }

    [Theory]
    [InlineData("\uFEFF\"time_s\",\"speed_mps\"\r\n0, 0\r\n1, 2.5\r\n2, 0\r\n,\r\n")]
    [InlineData("Urban cycle\n\nSpeed (mps);Note;Time (s)\n0;idle;0\n2,5;;1\n0;;2\n")]
    public void A_schedule_from_a_spreadsheet_reads_like_a_clean_one(string text)
    {
        using var folder = new TempFolder();
        folder.Write("udds.csv", text);

        Assert.Equal([0, 2.5, 0], SpeedSchedule.Udds.Read(folder.Root));
    }

    [Theory]
    [InlineData("t,v\n0,0\n1,2\n", "needs the columns time_s and speed_mps")]
    [InlineData("time_s,speed_mps\n0,0\n1,fast\n", "line 3")]
    [InlineData("time_s,speed_mps\n0,0\n2,5\n", "1 Hz")]
    [InlineData("time_s,speed_mps\n0,0\n1,0\n", "must move")]
    [InlineData("time_s,speed_mps\n0,9\n1,5\n2,0\n", "must move")]
    public void A_bad_schedule_is_refused_with_its_cause(string text, string expected)
    {
        using var folder = new TempFolder();
        folder.Write("udds.csv", text);

        Assert.Contains(expected, Assert.Throws<BadInputException>(() => SpeedSchedule.Udds.Read(folder.Root)).Message);
    }
}
