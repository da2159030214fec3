using FleetTwin.Battery.Models.Circuits;
using FleetTwin.Lab.Logs;

namespace FleetTwin.Lab.Evaluation;

/// <summary>Gives each run the SoH that its log's reference capacities state.</summary>
internal static class ReferenceSoh
{
    // A reference's time is rounded, and may fall just past the row that ends its discharge.
    private const double TimeSlackS = 1;

    /// <summary>A run takes the reference measured during it, else the straight line between the references around it.</summary>
    public static List<Run> Assign(List<Run> runs, IReadOnlyList<ReferenceCapacity> references, double newCapacityAh)
    {
        var ordered = references.DistinctBy(reference => reference.TimeS).OrderBy(reference => reference.TimeS).ToList();
        double[] timesS = [.. ordered.Select(reference => reference.TimeS)], sohs = [.. ordered.Select(reference => reference.CapacityAh / newCapacityAh)];
        return ordered.Count == 0 ? runs : runs.ConvertAll(run =>
        {
            double startS = run.Log.TimeS[run.FirstScored], endS = run.Log.TimeS[run.End - 1];
            var found = Array.BinarySearch(timesS, startS + TimeSlackS);
            var next = found >= 0 ? found : ~found;
            return run with { Soh = next < timesS.Length && timesS[next] <= endS + TimeSlackS ? sohs[next] : Knots.Linear(timesS, sohs, (startS + endS) / 2) };
        });
    }
}
