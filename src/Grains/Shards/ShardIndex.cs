using FleetTwin.Battery.Drift;
using FleetTwin.Contracts;
using FleetTwin.Grains.Alerts;
using FleetTwin.Grains.Persistence;

namespace FleetTwin.Grains.Shards;

/// <summary>Everything that a shard holds in memory. Stored now and then, it and the journal since give the same again.</summary>
internal sealed class ShardIndex(AlertOutbox outbox, TwinMetrics metrics)
{
    private readonly Dictionary<string, PackSlot> _slots = [];
    private long _revision;

    public Dictionary<string, PackSlot>.ValueCollection Slots => _slots.Values;

    public RejectionLog Rejections { get; } = new();

    public AlertOutbox Outbox => outbox;

    /// <summary>Rises with every change.</summary>
    public long Revision => _revision + Rejections.Revision + outbox.Revision;

    public PackSlot? Find(string key) => _slots.GetValueOrDefault(key);

    public PackSlot GetOrAdd(PackId pack) => Find(pack.ToString()) ?? (_slots[pack.ToString()] = new PackSlot(pack));

    public void Touch() => _revision++;

    /// <summary>Takes in a pack's digest, and sends out the alerts that have changed.</summary>
    public void Show(PackSlot slot, PackDigest digest, double nowS)
    {
        if (digest.Position <= slot.Tail.Indexed || digest.Position > slot.Tail.Last)
        {
            return;
        }

        var known = digest.Alerts is null ? [] : slot.Alerts.ToDictionary(alert => alert.Id);
        foreach (var alert in digest.Alerts ?? [])
        {
            if (!known.TryGetValue(alert.Id, out var before))
            {
                metrics.AlertsRaised.Add(1, new("kind", alert.Kind.ToString().ToLowerInvariant()), new KeyValuePair<string, object?>("severity", alert.Severity.ToString().ToLowerInvariant()));
            }

            if (before is null || IsNews(before, alert))
            {
                outbox.Add(alert);
            }
        }

        var (old, now) = (slot.Figures.Counters, digest.Figures.Counters);
        var samples = Math.Max(0, now.Frames - old.Frames) * digest.Cells.Length;
        metrics.Samples.Add(samples);
        metrics.LateFrames.Add(Math.Max(0, now.LateFrames - old.LateFrames));
        slot.Show(digest, samples, nowS);
        slot.Tail.MarkIndexed(digest.Position);
        _revision++;
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteList(Slots, slot => slot.Write(writer));
        Rejections.Write(writer);
        outbox.Write(writer);
    }

    public void Read(BinaryReader reader)
    {
        foreach (var slot in reader.ReadList(() => PackSlot.Read(reader)))
        {
            _slots[slot.Key] = slot;
        }

        Rejections.Read(reader);
        outbox.Read(reader);
    }

    private static bool IsNews(Alert before, Alert alert) =>
        (before.State, before.Severity, before.Kind, before.Notes.Count) != (alert.State, alert.Severity, alert.Kind, alert.Notes.Count);
}
