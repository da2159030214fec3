using FleetTwin.Battery.Twins;
using FleetTwin.Contracts;
using FleetTwin.Grains.Packs;
using FleetTwin.Grains.Persistence;

namespace FleetTwin.Grains.History;

/// <summary>Keeps the first review of each hour of a pack's own time, and stores those rows with the next checkpoint.</summary>
internal sealed class TrendRecorder(PackId pack, IStore store)
{
    private const double SecondsPerHour = 3_600;

    private readonly List<TrendRow> waiting = [];
    private double hour = double.NaN;
    private long deletedAt;

    public TrendRow[] Waiting => [.. waiting];

    /// <summary>Joins rows, and keeps one an hour: a replay after a crash makes some again.</summary>
    public static List<TrendRow> Merge(IEnumerable<TrendRow> rows) => [.. rows.OrderBy(row => row.TimeS).DistinctBy(row => HourOf(row.TimeS))];

    public void Sample(PackState state, Frame frame)
    {
        ForgetBefore(state.DeletedAt);
        if (HourOf(frame.TimeS) != hour)
        {
            hour = HourOf(frame.TimeS);
            waiting.Add(TrendRow.Of(frame, state.ReportCells(stale: false)));
        }
    }

    public async Task SaveAsync(long packDeletedAt)
    {
        ForgetBefore(packDeletedAt);
        foreach (var day in waiting.GroupBy(row => TrendRow.KeyOf(pack, row.TimeS)))
        {
            await store.PutAsync(day.Key, TrendRow.ToBytes(Merge([.. await TrendRow.ReadDayAsync(store, day.Key), .. day])));
        }

        waiting.Clear();
    }

    private static double HourOf(double timeS) => Math.Floor(timeS / SecondsPerHour);

    private void ForgetBefore(long packDeletedAt)
    {
        if (packDeletedAt != deletedAt)
        {
            (deletedAt, hour) = (packDeletedAt, double.NaN);
            waiting.Clear();
        }
    }
}
