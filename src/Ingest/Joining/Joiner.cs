using FleetTwin.Battery.Twins;

namespace FleetTwin.Ingest.Joining;

/// <summary>
/// Makes one device's frames from readings that arrive apart. A current or a voltage opens a round, and the round closes into
/// a frame. A voltage goes into it only if it was read under the frame's current: a missing reading costs the twin little,
/// while a mismatched one looks like a faulty cell.
/// </summary>
internal sealed class Joiner(JoinRules rules)
{
    private readonly LatestValues[] _latest = [.. Enum.GetValues<Quantity>().Select(_ => new LatestValues())];
    private readonly CellCensus _census = new(rules);

    // Per cell, the current that its latest voltage was read under. NaN where that is unknown.
    private double[] _readUnderA = [];
    private double _previousCurrentA = double.NaN;
    private (double StartS, double EndS)? _round;
    private (double TimeS, double CurrentA) _lastPairing = (double.NegativeInfinity, double.NaN);

    /// <summary>How many rounds have been opened.</summary>
    public long Round { get; private set; }

    /// <summary>Since when rounds have closed without a current, if they do.</summary>
    public double? WithoutCurrentSinceS { get; private set; }

    private LatestValues Current => _latest[(int)Quantity.Current];

    private LatestValues Voltages => _latest[(int)Quantity.Voltage];

    /// <summary>Takes a report, and adds the frames that it completes.</summary>
    public void Add(Report report, List<Frame> frames)
    {
        if (report.Forgets)
        {
            Close(frames);
            Array.ForEach(_latest, values => values.Clear());
            (_previousCurrentA, _lastPairing) = (double.NaN, (double.NegativeInfinity, double.NaN));
        }

        // A whole frame goes out however old it is, since it may be a second delivery. An old part would replace a newer one.
        if (!report.IsWhole && report.TimeS < _lastPairing.TimeS)
        {
            return;
        }

        var sampled = report.Readings.Where(reading => reading.Quantity is Quantity.Current or Quantity.Voltage).ToList();
        if (_round is var (startS, endS) && report.TimeS != endS
            && (report.IsWhole || report.TimeS > startS + rules.JoinS || sampled.Exists(reading => _latest[(int)reading.Quantity].TimeS(reading.Index ?? 0) >= startS)))
        {
            Close(frames);
        }

        Store(report);
        if (sampled.Count > 0)
        {
            Round += _round is null ? 1 : 0;
            _round = (Math.Min(_round?.StartS ?? report.TimeS, report.TimeS), Math.Max(_round?.EndS ?? report.TimeS, report.TimeS));
        }

        if (report.IsWhole)
        {
            Close(frames);
        }
    }

    /// <summary>Ends the open round, and adds its frame if it makes one.</summary>
    public void Close(List<Frame> frames)
    {
        if (_round is not var (startS, timeS))
        {
            return;
        }

        _round = null;
        var currentA = Current.Since(timeS - rules.LifeS, 0);
        if (double.IsNaN(currentA))
        {
            WithoutCurrentSinceS ??= timeS;
            return;
        }

        var before = _lastPairing;
        PairVoltages(startS, timeS, currentA);
        (_lastPairing, WithoutCurrentSinceS) = ((timeS, currentA), null);
        if (_census.CountAt(timeS) is not { } cells)
        {
            return;
        }

        // A frame's current counts for the whole interval before it, but a change that was just reported began just now.
        if (rules.SendsChangesOnly && currentA != before.CurrentA && timeS - before.TimeS is var silenceS && silenceS > 2 * rules.PeriodS && silenceS <= rules.HoldS)
        {
            frames.Add(new Frame(timeS - rules.PeriodS, before.CurrentA, [.. Enumerable.Repeat(float.NaN, cells)], Temperatures(timeS, cells)));
        }

        // From a source that sends every reading, each is used once.
        var oldestS = Math.Min(startS, rules.SendsChangesOnly ? timeS - rules.HoldS : Math.BitIncrement(before.TimeS));
        var voltages = Each(cells, cell => cell < _readUnderA.Length && rules.IsSteady(_readUnderA[cell], currentA) ? Voltages.Since(oldestS, cell) : double.NaN);
        frames.Add(new Frame(timeS, currentA, voltages, Temperatures(timeS, cells), Balancing(timeS, cells)));
    }

    /// <summary>Counts the cells afresh, after the server has refused the number found.</summary>
    public void Recount() => _census.Clear();

    private static float[] Each(int count, Func<int, double> value) => [.. Enumerable.Range(0, count).Select(index => (float)value(index))];

    private void Store(Report report)
    {
        _census.Add(report);
        foreach (var reading in report.Readings)
        {
            if (reading.Quantity == Quantity.Current)
            {
                _previousCurrentA = Current.Since(report.TimeS - rules.LifeS, 0);
            }

            _latest[(int)reading.Quantity].Set(reading, report.TimeS);
        }
    }

    /// <summary>Notes the current that each new voltage was read under.</summary>
    private void PairVoltages(double startS, double timeS, double currentA)
    {
        // Between two readings of the current, it is known only if the last two agree.
        var isSteady = double.IsNaN(_previousCurrentA) || rules.IsSteady(_previousCurrentA, currentA);
        var isKnown = isSteady || rules.SendsChangesOnly || Current.TimeS(0) >= startS;
        Array.Resize(ref _readUnderA, Voltages.Count);
        for (var cell = 0; cell < _readUnderA.Length; cell++)
        {
            var readS = Voltages.TimeS(cell);
            if (readS >= startS)
            {
                _readUnderA[cell] = isKnown ? currentA : double.NaN;
            }
            else if (readS > _lastPairing.TimeS)
            {
                // It has waited for a current.
                _readUnderA[cell] = isSteady && timeS - readS <= rules.MaxAgeS ? currentA : double.NaN;
            }
        }
    }

    private float[] Temperatures(double timeS, int cells)
    {
        var perCell = _latest[(int)Quantity.CellTemperature];
        var source = perCell.Count > 0 ? perCell : _latest[(int)Quantity.ProbeTemperature];
        var values = Each(source == perCell ? cells : source.Count, index => source.Since(timeS - rules.TemperatureLifeS, index));
        return !values.Any(float.IsFinite) ? []
            : rules.MeanTemperature || values.Length > cells ? [(float)values.Where(float.IsFinite).Average(value => (double)value)]
            : values;
    }

    private bool[]? Balancing(double timeS, int cells)
    {
        var flags = _latest[(int)Quantity.Balancing];
        return flags.Count == 0 ? null : [.. Enumerable.Range(0, cells).Select(cell => flags.Since(timeS - rules.LifeS, cell) > 0)];
    }
}
