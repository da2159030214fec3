using FleetTwin.Lab.Logs.Channels;

namespace FleetTwin.Lab.Logs;

/// <summary>A row as the file gives it, on a clock that may be wrong.</summary>
internal readonly record struct RawRow(int Line, double TimeS, double CurrentA, float[] Voltages, float[] Temperatures, int? Cycle);

/// <summary>Puts rows on a clock that never falls. Their order in the file is trusted over their times, and only exact repeats are dropped.</summary>
internal sealed class ClockRepair(TimeChannel clock, LogWarnings warnings)
{
    // A clock that is back on course within this many rows had a glitch; otherwise it was set.
    private const int LookAheadRows = 8;

    // How far back an overlap of two joined exports is recognised.
    private const int RememberedRows = 1 << 14;
    private const double HourS = 3600;
    private const double DayS = 86400;

    private readonly Queue<RawRow> _ahead = new();
    private readonly (double TimeS, int Readings)[] _recent = new (double, int)[RememberedRows];
    private long _kept;
    private double _lastS = double.NegativeInfinity;
    private double _stepS;

    // Whole hours and days that the calendar explains, and what is added on top since the clock was set back.
    private double _calendarShiftS;
    private double _resetShiftS;

    public IEnumerable<RawRow> Repair(IEnumerable<RawRow> rows)
    {
        using var source = rows.GetEnumerator();
        while (true)
        {
            while (_ahead.Count <= LookAheadRows && source.MoveNext())
            {
                _ahead.Enqueue(source.Current);
            }

            if (!_ahead.TryDequeue(out var row))
            {
                yield break;
            }

            if (Place(row) is { } timeS)
            {
                _stepS = timeS > _lastS && _kept > 0 ? timeS - _lastS : _stepS;
                _lastS = timeS;
                _recent[_kept++ % RememberedRows] = (timeS, Fingerprint(row));
                yield return row with { TimeS = timeS };
            }
        }
    }

    private static int Fingerprint(in RawRow row) => row.CurrentA.GetHashCode() ^ (row.Voltages[0].GetHashCode() * 31);

    private double Shifted(in RawRow row) => row.TimeS + _calendarShiftS + _resetShiftS;

    private double? Place(in RawRow row)
    {
        // A clock that was reset and has now been corrected needs no more help.
        if (_resetShiftS > 0 && Shifted(row) - _resetShiftS >= _lastS && Shifted(row) - _lastS > 2 * _stepS)
        {
            _resetShiftS = 0;
        }

        var timeS = Shifted(row);
        if (timeS < _lastS)
        {
            return PlaceEarly(row, _lastS - timeS);
        }

        if (_kept > 0 && _ahead.TryPeek(out var next) && Shifted(next) < timeS && Shifted(next) > _lastS)
        {
            warnings.Tally("the time jumps ahead for one row. The row is kept, between its neighbours.", row.Line);
            return (_lastS + Shifted(next)) / 2;
        }

        return timeS;
    }

    private double? PlaceEarly(in RawRow row, double backS)
    {
        if (IsRepeatedHour(row.TimeS, backS))
        {
            warnings.Tally("the clock goes back an hour, as when daylight saving ends. Every row is kept; name the zone with --time-zone to get the spring change right too.", row.Line);
            _calendarShiftS += HourS;
        }
        else if (clock.MayBeTimeOfDay && row.TimeS + backS is > DayS - HourS and < DayS && row.TimeS < HourS)
        {
            _calendarShiftS += DayS;
        }
        else if (WasSeen(row) && (!_ahead.TryPeek(out var next) || Shifted(next) >= _lastS || WasSeen(next)))
        {
            warnings.Tally("the row repeats an earlier one, as where exports overlap, and is skipped.", row.Line);
            return null;
        }
        else if (Recovers())
        {
            warnings.Tally("the time steps backwards and then recovers. The row is kept, at the time of the row before.", row.Line);
            return _lastS;
        }
        else
        {
            warnings.Tally("the clock steps backwards and stays there. The rows that follow are moved to continue from the row before.", row.Line);
            _resetShiftS += backS + _stepS;
        }

        return Math.Max(_lastS, Shifted(row));
    }

    // Everywhere that has daylight saving, it ends between 23:00 and 04:00 local time, on the hour.
    private bool IsRepeatedHour(double clockS, double backS) => clock.IsZoneUnknown
        && backS >= HourS / 4
        && Math.Floor(clockS / HourS) == Math.Floor((clockS + backS) / HourS)
        && Math.Floor(clockS % DayS / HourS) is 23 or < 4;

    private bool Recovers() => _ahead.Count == 0 || _ahead.Any(row => Shifted(row) >= _lastS);

    private bool WasSeen(in RawRow row)
    {
        var wanted = (TimeS: Shifted(row), Readings: Fingerprint(row));
        long low = Math.Max(0, _kept - RememberedRows), high = _kept;
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = _recent[middle % RememberedRows].TimeS < wanted.TimeS ? (middle + 1, high) : (low, middle);
        }

        for (var i = low; i < Math.Min(_kept, low + LookAheadRows); i++)
        {
            if (_recent[i % RememberedRows] == wanted)
            {
                return true;
            }
        }

        return false;
    }
}
