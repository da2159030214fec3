using System.Diagnostics.Metrics;

namespace FleetTwin.Grains;

/// <summary>What this silo's grains measure. Counters cover this silo only; sum them over a cluster.</summary>
internal sealed class TwinMetrics
{
    public const string MeterName = "FleetTwin";

    private static readonly InstrumentAdvice<double> Seconds = new() { HistogramBucketBoundaries = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10] };

    public TwinMetrics(IMeterFactory factory)
    {
        var meter = factory.Create(MeterName);
        Messages = meter.CreateCounter<long>("fleettwin.messages", description: "Messages made durable.");
        Samples = meter.CreateCounter<long>("fleettwin.samples", description: "Cell samples applied by twins.");
        LateFrames = meter.CreateCounter<long>("fleettwin.late_frames", description: "Frames no newer than their pack's last.");
        Refusals = meter.CreateCounter<long>("fleettwin.refusals", description: "Messages refused, by code.");
        AlertsRaised = meter.CreateCounter<long>("fleettwin.alerts_raised", description: "Alerts raised, by kind and severity.");
        StoreWrites = meter.CreateCounter<long>("fleettwin.store_writes", description: "Writes and deletions sent to the store.");
        JournalLatency = meter.CreateHistogram("fleettwin.journal_latency", "s", "Time to make a journal block durable.", advice: Seconds);
        Lag = meter.CreateGauge<double>("fleettwin.lag", "s", "Age of the oldest acknowledged frame that no twin has applied, by shard.");
        OpenAlerts = meter.CreateGauge<long>("fleettwin.open_alerts", description: "Unresolved alerts, by shard.");
        Cells = meter.CreateGauge<long>("fleettwin.cells", description: "Cells, by shard.");
    }

    public Counter<long> Messages { get; }

    public Counter<long> Samples { get; }

    public Counter<long> LateFrames { get; }

    public Counter<long> Refusals { get; }

    public Counter<long> AlertsRaised { get; }

    public Counter<long> StoreWrites { get; }

    public Histogram<double> JournalLatency { get; }

    public Gauge<double> Lag { get; }

    public Gauge<long> OpenAlerts { get; }

    public Gauge<long> Cells { get; }
}
