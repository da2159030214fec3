namespace FleetTwin.Grains.Persistence;

/// <summary>Optional values, byte strings and lists, as every stored format writes them.</summary>
internal static class BinaryFields
{
    public static void WriteOptional<T>(this BinaryWriter writer, T? value, Action<T> write)
        where T : class
    {
        writer.Write(value is not null);
        if (value is not null)
        {
            write(value);
        }
    }

    public static T? ReadOptional<T>(this BinaryReader reader, Func<T> read)
        where T : class => reader.ReadBoolean() ? read() : null;

    public static void WriteOptional(this BinaryWriter writer, string? value) => writer.WriteOptional(value, writer.Write);

    public static string? ReadOptionalString(this BinaryReader reader) => reader.ReadOptional(reader.ReadString);

    public static void WriteOptional(this BinaryWriter writer, double? value) => writer.Write(value ?? double.NaN);

    public static double? ReadOptionalDouble(this BinaryReader reader) => reader.ReadDouble() is var value && !double.IsNaN(value) ? value : null;

    /// <summary>For counts and cell numbers, which start at 1.</summary>
    public static void WriteOptional(this BinaryWriter writer, int? value) => writer.Write7BitEncodedInt(value ?? 0);

    public static int? ReadOptionalInt(this BinaryReader reader) => reader.Read7BitEncodedInt() is var value and not 0 ? value : null;

    public static void WriteTime(this BinaryWriter writer, DateTime? utc) => writer.Write(utc?.Ticks ?? -1);

    public static DateTime ReadTime(this BinaryReader reader) => new(reader.ReadInt64(), DateTimeKind.Utc);

    public static DateTime? ReadOptionalTime(this BinaryReader reader) => reader.ReadInt64() is var ticks and >= 0 ? new DateTime(ticks, DateTimeKind.Utc) : null;

    /// <summary>An enum is stored by name, so that adding or reordering members changes nothing stored.</summary>
    public static void WriteName<T>(this BinaryWriter writer, T value)
        where T : struct, Enum => writer.Write(value.ToString());

    public static T ReadName<T>(this BinaryReader reader)
        where T : struct, Enum => Enum.Parse<T>(reader.ReadString());

    public static void WriteBlob(this BinaryWriter writer, byte[] bytes)
    {
        writer.Write7BitEncodedInt(bytes.Length);
        writer.Write(bytes);
    }

    public static byte[] ReadBlob(this BinaryReader reader) => reader.ReadBytes(reader.Read7BitEncodedInt());

    public static void WriteList<T>(this BinaryWriter writer, IReadOnlyCollection<T> items, Action<T> write)
    {
        writer.Write7BitEncodedInt(items.Count);
        foreach (var item in items)
        {
            write(item);
        }
    }

    public static T[] ReadList<T>(this BinaryReader reader, Func<T> read)
    {
        var items = new T[reader.Read7BitEncodedInt()];
        for (var i = 0; i < items.Length; i++)
        {
            items[i] = read();
        }

        return items;
    }
}
