using FleetTwin.Contracts.Telemetry;
using FleetTwin.Grains.Persistence;

namespace FleetTwin.Grains.Shards;

/// <summary>A shard's most recent refusals, oldest first.</summary>
internal sealed class RejectionLog
{
    private const int MaxItems = 500;

    // A sender that repeats one mistake must not push out the only trace of another's.
    private const int MaxAlike = 100;
    private const int MaxTextLength = 600;

    private readonly List<Rejection> _items = [];

    public long Revision { get; private set; }

    public IReadOnlyList<Rejection> Items => _items;

    public void Add(Rejection rejection)
    {
        bool IsAlike(Rejection other) => (other.Fleet, other.Pack, other.Code) == (rejection.Fleet, rejection.Pack, rejection.Code);

        if (_items.Count(IsAlike) >= MaxAlike || _items.Count >= MaxItems)
        {
            _items.RemoveAt(Math.Max(0, _items.FindIndex(IsAlike)));
        }

        // Times are the order of the list, so no two may be the same.
        var time = _items.Count > 0 && rejection.Time <= _items[^1].Time ? _items[^1].Time.AddTicks(1) : rejection.Time;
        _items.Add(rejection with { Time = time, Topic = Clip(rejection.Topic), Reason = Clip(rejection.Reason) ?? "", Excerpt = Clip(rejection.Excerpt) });
        Revision++;
    }

    public void Write(BinaryWriter writer) => writer.WriteList(_items, item =>
    {
        writer.WriteTime(item.Time);
        writer.Write(item.Source);
        writer.WriteOptional(item.Topic);
        writer.WriteOptional(item.Fleet);
        writer.WriteOptional(item.Pack);
        writer.Write(item.Code);
        writer.Write(item.Reason);
        writer.WriteOptional(item.Excerpt);
    });

    public void Read(BinaryReader r) => _items.AddRange(r.ReadList(() =>
        new Rejection(r.ReadTime(), r.ReadString(), r.ReadOptionalString(), r.ReadOptionalString(), r.ReadOptionalString(), r.ReadString(), r.ReadString(), r.ReadOptionalString())));

    private static string? Clip(string? text) => text?.Length > MaxTextLength ? text[..MaxTextLength] + "…" : text;
}
