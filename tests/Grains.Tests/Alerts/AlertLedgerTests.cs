using FleetTwin.Battery.Drift;
using FleetTwin.Contracts;
using FleetTwin.Contracts.Grains;
using FleetTwin.Grains.Alerts;

namespace FleetTwin.Grains.Tests.Alerts;

public sealed class AlertLedgerTests
{
    private const string Id = "fleet~pack~1";

    private static readonly Alert Leak = new()
    {
        Id = "7",
        Cell = 3,
        Kind = AlertKind.Leak,
        Severity = AlertSeverity.Warning,
        RaisedAt = DateTime.UnixEpoch,
        Message = "Cell 3 leaks.",
        Evidence = new AlertEvidence("leak current", 0.03, "A", null, DateTime.UnixEpoch, "The cell.", []),
    };

    private readonly AlertLedger _ledger = new(new PackId("fleet", "pack"));

    [Fact]
    public void An_acknowledgement_holds_until_the_fault_gets_worse()
    {
        _ledger.Merge(Leak);
        _ledger.Act(new PackAction(PackActionKind.Acknowledge, Id, null, "night-shift", "Seen"), DateTime.UnixEpoch);

        _ledger.Merge(Leak with { Message = "Cell 3 still leaks." });
        Assert.Equal(AlertState.Acknowledged, _ledger.Find(Id)?.State);

        _ledger.Merge(Leak with { Severity = AlertSeverity.Critical });
        var alert = Assert.Single(_ledger.ToArray());
        Assert.Equal((AlertState.Open, "Seen"), (alert.State, Assert.Single(alert.Notes).Text));
    }

    [Fact]
    public void Resolving_tells_the_twin_once_and_a_fault_that_returns_is_a_new_alert()
    {
        var resolve = new PackAction(PackActionKind.Resolve, Id, null, null, null);
        _ledger.Merge(Leak);

        Assert.Equal("7", _ledger.Act(resolve, DateTime.UnixEpoch));
        Assert.Null(_ledger.Act(resolve, DateTime.UnixEpoch));

        _ledger.Merge(Leak with { Id = "8" });
        Assert.Equal([(Id, AlertState.Resolved), ("fleet~pack~2", AlertState.Open)], _ledger.ToArray().Select(alert => (alert.Id, alert.State)));
    }

    [Fact]
    public void Nightly_silences_do_not_push_out_a_real_fault()
    {
        _ledger.Merge(Leak);
        _ledger.Merge(Leak with { State = AlertState.Resolved });
        for (var night = 0; night < 1_000; night++)
        {
            _ledger.RaiseSilence(night, night + 0.1);
            _ledger.EndSilence(night + 0.5);
        }

        Assert.NotNull(_ledger.Find(Id));
        Assert.Equal(200, _ledger.ToArray().Length);
    }
}
