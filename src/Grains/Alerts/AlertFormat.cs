using FleetTwin.Battery.Drift;
using FleetTwin.Grains.Persistence;

namespace FleetTwin.Grains.Alerts;

/// <summary>An alert with its operators' actions, as checkpoints and shard indexes store it.</summary>
internal static class AlertFormat
{
    public static void WriteAlert(this BinaryWriter writer, Alert alert)
    {
        writer.Write(alert.Id);
        writer.WriteOptional(alert.Fleet);
        writer.WriteOptional(alert.Pack);
        writer.WriteOptional(alert.Cell);
        writer.WriteOptional(alert.Label);
        writer.WriteName(alert.Kind);
        writer.WriteName(alert.Severity);
        writer.WriteName(alert.State);
        writer.WriteTime(alert.RaisedAt);
        writer.WriteTime(alert.EscalatedAt);
        writer.WriteTime(alert.AcknowledgedAt);
        writer.WriteTime(alert.ResolvedAt);
        writer.Write(alert.Message);
        writer.Write(alert.Evidence.Quantity);
        writer.Write(alert.Evidence.Value);
        writer.Write(alert.Evidence.Unit);
        writer.WriteOptional(alert.Evidence.Threshold);
        writer.WriteTime(alert.Evidence.Since);
        writer.Write(alert.Evidence.Check);
        writer.WriteList(alert.Evidence.Cells, writer.Write7BitEncodedInt);
        writer.WriteList(alert.Notes, note =>
        {
            writer.WriteTime(note.Time);
            writer.WriteOptional(note.Author);
            writer.Write(note.Text);
        });
    }

    public static Alert ReadAlert(this BinaryReader reader) => new()
    {
        Id = reader.ReadString(),
        Fleet = reader.ReadOptionalString(),
        Pack = reader.ReadOptionalString(),
        Cell = reader.ReadOptionalInt(),
        Label = reader.ReadOptionalString(),
        Kind = reader.ReadName<AlertKind>(),
        Severity = reader.ReadName<AlertSeverity>(),
        State = reader.ReadName<AlertState>(),
        RaisedAt = reader.ReadTime(),
        EscalatedAt = reader.ReadOptionalTime(),
        AcknowledgedAt = reader.ReadOptionalTime(),
        ResolvedAt = reader.ReadOptionalTime(),
        Message = reader.ReadString(),
        Evidence = new AlertEvidence(
            reader.ReadString(), reader.ReadDouble(), reader.ReadString(), reader.ReadOptionalDouble(), reader.ReadTime(), reader.ReadString(), reader.ReadList(reader.Read7BitEncodedInt)),
        Notes = reader.ReadList(() => new AlertNote(reader.ReadTime(), reader.ReadOptionalString(), reader.ReadString())),
    };
}
