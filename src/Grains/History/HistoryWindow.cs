using System.Globalization;
using FleetTwin.Battery;
using FleetTwin.Contracts;
using FleetTwin.Contracts.History;

namespace FleetTwin.Grains.History;

/// <summary>Collects one page of points, which may come out of order and more than once. Once it is full its end moves up, so that readers can stop.</summary>
internal sealed class HistoryWindow<T>
{
    private readonly Dictionary<double, T> points = [];
    private readonly int limit;
    private bool cut;

    public HistoryWindow(HistoryQuery query, int limit)
    {
        this.limit = limit;

        // Times are shown to the microsecond, and one that was shown must select its own point.
        const double RoundingS = 5e-7;
        FromS = query.From is { } from ? UnixTime.ToSeconds(from) - RoundingS : UnixTime.MinS;
        ToS = query.To is { } to ? UnixTime.ToSeconds(to) + RoundingS : UnixTime.MaxS;
        if (FromS > ToS)
        {
            throw new BadInputException("\"from\" is after \"to\".");
        }

        if (query.Cursor is not null)
        {
            FromS = double.TryParse(query.Cursor, CultureInfo.InvariantCulture, out var afterS) && double.IsFinite(afterS)
                ? Math.Max(FromS, Math.BitIncrement(afterS))
                : throw new BadInputException("The cursor is not valid. Pass the \"next\" value of the page before, unchanged.");
        }
    }

    public double FromS { get; }

    public double ToS { get; private set; }

    public bool Wants(double timeS) => timeS >= FromS && timeS <= ToS && !points.ContainsKey(timeS);

    /// <summary>Keeps the first point that is offered for a time.</summary>
    public void Add(double timeS, T point) => points.TryAdd(timeS, point);

    /// <summary>Lets go of the points that will not fit on the page.</summary>
    public void Trim()
    {
        if (points.Count > limit)
        {
            var times = points.Keys.Order().ToList();
            times[limit..].ForEach(timeS => points.Remove(timeS));
            (ToS, cut) = (times[limit - 1], true);
        }
    }

    public Page<T> ToPage()
    {
        Trim();
        return new Page<T>([.. points.OrderBy(point => point.Key).Select(point => point.Value)], cut ? ToS.ToString("R", CultureInfo.InvariantCulture) : null, null);
    }
}
