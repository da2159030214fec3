using System.Runtime.InteropServices;
using System.Text;

namespace FleetTwin.Ingest.Tests.Helpers;

/// <summary>Writes Sparkplug B by the specification's field numbers, without the library that the product reads it with.</summary>
internal static class SparkplugBytes
{
    public static byte[] Payload(double timeS, int sequence, params byte[][] metrics) =>
        [.. Number(1, (ulong)(timeS * 1000)), .. metrics.SelectMany(metric => Bytes(2, metric)), .. Number(3, (ulong)sequence)];

    public static byte[] Declare(string name, int alias, int dataType, byte[] value) =>
        [.. Bytes(1, Encoding.UTF8.GetBytes(name)), .. Number(4, (ulong)dataType), .. Update(alias, value)];

    public static byte[] Update(int alias, byte[] value) => [.. Number(2, (ulong)alias), .. value];

    public static byte[] Int(int value) => Number(10, (uint)value);

    public static byte[] Float(float value) => [(12 << 3) | 5, .. BitConverter.GetBytes(value)];

    public static byte[] Double(double value) => [(13 << 3) | 1, .. BitConverter.GetBytes(value)];

    public static byte[] Floats(params float[] values) => Bytes(16, MemoryMarshal.AsBytes(values.AsSpan()).ToArray());

    public static byte[] Number(int field, ulong value) => [.. Varint((ulong)field << 3), .. Varint(value)];

    public static byte[] Bytes(int field, byte[] value) => [.. Varint(((ulong)field << 3) | 2), .. Varint((ulong)value.Length), .. value];

    private static byte[] Varint(ulong value) => value < 0x80 ? [(byte)value] : [(byte)(value | 0x80), .. Varint(value >> 7)];
}
