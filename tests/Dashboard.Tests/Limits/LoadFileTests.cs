using System.Text;
using FleetTwin.Battery;
using FleetTwin.Battery.Limits;
using FleetTwin.Dashboard.Limits;

namespace FleetTwin.Dashboard.Tests.Limits;

public sealed class LoadFileTests
{
    private static readonly LoadStep[] Load = [new(30, CurrentA: -2.5), new(60, CurrentA: 1)];

    [Theory]
    [InlineData("Duration / s,Current / A\n30,-2.5\n60,1\n")]
    [InlineData("durationS,currentA\r\n30,-2.5\r\n\r\n60,1")]
    [InlineData("\n\"Current (mA)\",Note,\"Duration [min]\"\n-2500,\"a, b\",0.5\n 1000 ,,1\n,,\n")]
    [InlineData("Duration / s;Current / A\n30;-2,5\n60;1,000\n")]
    [InlineData("Duration\tCurrent\r30\t-2,5\r60\t1\r")]
    [InlineData("sep=;\r\nRoute 7, uphill\r\n\r\nDuration, s;Current, A\r\n30;−2,5\r\n60;1\r\n")]
    [InlineData("sep=|\nDuration|Current\n30|-2.5\n60|1\n")]
    [InlineData("Test Time / s,Current / A,Voltage / V\n100,0,3.7\n130,-2.5,3.6\n130,0,3.6\n190,1,3.8\n")]
    public void A_load_reads_the_same_however_it_was_saved(string text)
    {
        foreach (var encoding in new[] { new UTF8Encoding(false), Encoding.UTF8, Encoding.Unicode })
        {
            Assert.Equal(Load, LoadFile.Read([.. encoding.GetPreamble(), .. encoding.GetBytes(text)], "load.csv"));
        }
    }

    [Fact]
    public void Power_takes_its_unit_from_the_header() =>
        Assert.Equal([new LoadStep(3600, PowerW: -1500)], LoadFile.Read("Duration / h,Power / kW\n1,-1.5"u8.ToArray(), "load.csv"));

    [Theory]
    [InlineData("", "must name a column")]
    [InlineData("30,-2.5\n60,1", "must name a column")]
    [InlineData("Duration / s,Power / MW\n30,1", "must name a column")]
    [InlineData("Time / s,Current / A\n0,1", "holds no load")]
    [InlineData("Time / s,Current / A\n5,1\n4,1", "line 3: the time goes back")]
    [InlineData("Duration / s,Current / A\n-1,1", "line 2: the duration is negative")]
    [InlineData("Duration / s,Current / A\n1,NaN", "line 2: \"NaN\" in column \"Current / A\" is not a number")]
    [InlineData("Duration / s,Current / A\n1", "line 2: \"\" in column")]
    [InlineData("Duration / s,Power / W\n1,\"1,500\"", "decimal comma or a thousands separator")]
    [InlineData("Duration / s,Current / A\n30,-2,5", "line 2: there are more values than columns")]
    public void A_file_that_could_be_misread_is_refused_with_its_cause(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<BadInputException>(() => LoadFile.Read(Encoding.UTF8.GetBytes(text), "load.csv")).Message);
}
