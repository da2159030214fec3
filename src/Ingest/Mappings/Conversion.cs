using System.Globalization;
using FleetTwin.Ingest.Joining;
using FleetTwin.Ingest.Payloads;

namespace FleetTwin.Ingest.Mappings;

/// <summary>Turns a source's numbers into volts, amperes and °C with our sign and numbering, and passes them through the gate.</summary>
internal sealed class Conversion(MappingOptions options, IngestLimits limits)
{
    /// <summary>Which of the four quantities a rule or a set of metrics names.</summary>
    public static IEnumerable<(Quantity Quantity, string Key, string Name)> Fields(FieldNames names)
    {
        (Quantity, string, string?)[] all =
        [
            (Quantity.Current, "current", names.Current), (Quantity.Voltage, "voltages", names.Voltages),
            (Quantity.ProbeTemperature, "temperatures", names.Temperatures), (Quantity.Balancing, "balancing", names.Balancing),
        ];
        foreach (var (quantity, key, name) in all)
        {
            if (name is not null)
            {
                yield return (quantity, key, name);
            }
        }
    }

    /// <param name="captures">The placeholders of the topic or the metric, which may number a cell or a probe.</param>
    public Reading Convert(Quantity quantity, IReadOnlyDictionary<string, string> captures, IReadOnlyList<double> raw)
    {
        var isPerCell = captures.TryGetValue(Template.Cell, out var number);
        if (quantity == Quantity.ProbeTemperature)
        {
            (quantity, number) = isPerCell ? (Quantity.CellTemperature, number) : (quantity, captures.GetValueOrDefault(Template.Probe));
        }

        var index = number is null || quantity == Quantity.Current ? (int?)null : IndexOf(number);
        if ((index is not null || quantity == Quantity.Current) && raw.Count != 1)
        {
            throw new RefusedException(RefusalCodes.InvalidField, $"One number was expected, and there are {raw.Count}. Write decimals with a point, and check the mapping.");
        }

        var values = raw.Count <= limits.MaxCellsPerPack ? raw.Select(value => Scale(quantity, value)).ToArray() : throw FrameGate.TooManyCells(limits);
        if (quantity == Quantity.Current)
        {
            FrameGate.CheckCurrent(values[0], limits);
        }
        else if (quantity == Quantity.Voltage)
        {
            FrameGate.CheckVoltages(Array.ConvertAll(values, value => (float)value));
        }

        return new Reading(quantity, index, values);
    }

    private int IndexOf(string number)
    {
        var first = options.FirstCell ?? 1;
        var index = int.Parse(number, CultureInfo.InvariantCulture) - first;
        return index < 0
            ? throw new RefusedException(RefusalCodes.InvalidField, $"The number {number} lies before the first cell or probe, which is {first}. Change the setting firstCell.")
            : index < limits.MaxCellsPerPack ? index : throw FrameGate.TooManyCells(limits);
    }

    private double Scale(Quantity quantity, double raw)
    {
        var value = quantity switch
        {
            Quantity.Current => (options.DischargePositive == true ? 0 - raw : raw) * (options.CurrentScale ?? 1),
            Quantity.Voltage => raw * (options.VoltageScale ?? 1),
            Quantity.Balancing => raw,
            _ => raw == options.MissingTemperature ? double.NaN : raw * (options.TemperatureScale ?? 1),
        };
        return float.IsInfinity((float)value) ? throw new RefusedException(RefusalCodes.NotFinite, "A reading is infinite. Send null or NaN for a missing one.") : value;
    }
}
