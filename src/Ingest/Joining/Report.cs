using FleetTwin.Contracts;

namespace FleetTwin.Ingest.Joining;

internal enum Quantity
{
    Current,
    Voltage,
    CellTemperature,
    ProbeTemperature,
    Balancing,
}

/// <summary>Values of one quantity, in our units. NaN is a missing one.</summary>
/// <param name="Index">The one cell or probe that it is about, from 0. Null for the current, and for a list of them all.</param>
internal sealed record Reading(Quantity Quantity, int? Index, double[] Values)
{
    /// <summary>Whether it gives the number of cells. An empty list or a lone missing value says only that there are no readings.</summary>
    public bool ListsCells => Quantity == Quantity.Voltage && Index is null && Values is not ([] or [double.NaN]);
}

/// <param name="Key">Tells it from the mapping's other devices, also where two would get the same pack name.</param>
internal sealed record Device(string Key, PackId Pack);

/// <summary>What a device said at one time.</summary>
internal sealed record Report(Device Device, double TimeS, IReadOnlyList<Reading> Readings)
{
    /// <summary>What the device said before no longer stands.</summary>
    public bool Forgets { get; init; }

    /// <summary>It has a reading for every cell that there is.</summary>
    public bool NamesEveryCell { get; init; }

    /// <summary>It is a frame by itself, so there is nothing to wait for.</summary>
    public bool IsWhole => Readings.Any(reading => reading.Quantity == Quantity.Current) && Readings.Any(reading => reading.ListsCells);
}
