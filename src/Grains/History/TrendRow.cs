using System.Globalization;
using FleetTwin.Battery;
using FleetTwin.Battery.Twins;
using FleetTwin.Contracts;
using FleetTwin.Contracts.History;
using FleetTwin.Grains.Persistence;

namespace FleetTwin.Grains.History;

/// <summary>All of a pack's cells at one frame, kept once an hour. A day's rows are one document.</summary>
/// <param name="Values"><see cref="Fields"/> numbers a cell, NaN where there is none.</param>
internal sealed record TrendRow(double TimeS, double CurrentA, float[] Values)
{
    private const int Fields = 10;

    public static TrendRow Of(Frame frame, IEnumerable<CellReport> cells)
    {
        var values = new float[frame.Voltages.Length * Fields];
        Array.Fill(values, float.NaN);
        foreach (var c in cells)
        {
            ReadOnlySpan<double?> fields = [c.Voltage, c.Temperature, c.PredictedVoltage, c.Soc, c.SocSigma, c.Soh, c.SohSigma, c.CapacityAh, c.ResistanceFactor, c.Drift];
            for (var field = 0; field < Fields; field++)
            {
                values[((c.Cell - 1) * Fields) + field] = (float)(fields[field] ?? double.NaN);
            }
        }

        return new TrendRow(frame.TimeS, frame.CurrentA, values);
    }

    public static string KeyOf(PackId pack, double timeS) => StoreKeys.Trends(pack) + UnixTime.ToUtc(timeS).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);

    public static async Task<TrendRow[]> ReadDayAsync(IStore store, string key)
    {
        if (await store.ReadAsync(key) is not { } stored)
        {
            return [];
        }

        using var reader = StoredFormat.Trend.Open(stored.Data, key);
        return reader.ReadList(() => new TrendRow(reader.ReadDouble(), reader.ReadDouble(), reader.ReadList(reader.ReadSingle)));
    }

    public static byte[] ToBytes(IReadOnlyCollection<TrendRow> day) => StoredFormat.Trend.Write(writer => writer.WriteList(day, row =>
    {
        writer.Write(row.TimeS);
        writer.Write(row.CurrentA);
        writer.WriteList(row.Values, writer.Write);
    }));

    public HistoryPoint ForCell(int cell)
    {
        double? Field(int field) => Reading.Of(Values[((cell - 1) * Fields) + field]);
        return new HistoryPoint(UnixTime.ToUtc(TimeS), CurrentA, Field(0), Field(1), Field(2), null, null, Field(3), Field(4), Field(5), Field(6), Field(7), Field(8), Field(9));
    }

    /// <summary>The readings that the row was made from.</summary>
    public Frame ToFrame() => new(TimeS, CurrentA, [.. Values.Where((_, i) => i % Fields == 0)], [.. Values.Where((_, i) => i % Fields == 1)]);
}
