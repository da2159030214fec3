using System.Globalization;
using FleetTwin.Battery;
using FleetTwin.Contracts;
using FleetTwin.Contracts.History;

namespace FleetTwin.Grains.History;

/// <summary>Collects one page of points, which may come out of order and more than once. Once it is full its end moves up, so that readers can stop.</summary>
internal sealed class HistoryWindow<T>
{
    private readonly Dictionary<double, T> _points = [];
    private readonly int _limit;
    private bool _cut;

    public HistoryWindow(HistoryQuery query, int limit)
    {
        _limit = limit;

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

    public bool Wants(double timeS) => timeS >= FromS && timeS <= ToS && !_points.ContainsKey(timeS);

    /// <summary>Keeps the first point that is offered for a time.</summary>
    public void Add(double timeS, T point) => _points.TryAdd(timeS, point);

    /// <summary>Lets go of the points that will not fit on the page.</summary>
    public void Trim()
    {
        if (_points.Count > _limit)
        {
            var times = _points.Keys.Order().ToList();
            times[_limit..].ForEach(timeS => _points.Remove(timeS));
            (ToS, _cut) = (times[_limit - 1], true);
        }
    }

    public Page<T> ToPage()
    {
        Trim();
        return new Page<T>([.. _points.OrderBy(point => point.Key).Select(point => point.Value)], _cut ? ToS.ToString("R", CultureInfo.InvariantCulture) : null, null);
    }
}
