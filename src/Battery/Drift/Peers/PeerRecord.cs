using FleetTwin.Battery.Twins;

namespace FleetTwin.Battery.Drift.Peers;

/// <summary>A cell's own normal against its pack, and what it is suspected of.</summary>
internal struct PeerRecord
{
    // Healthy cells age apart over months. A fault that takes less than this shows against the baseline.
    private const double AgingS = 30 * Seconds.Day;

    // Charge lost within about this long counts towards a leak.
    private const double RecentS = 2 * Seconds.Day;

    // This much cold can add the resistance that raises an alert.
    private const double ChillK = 2;

    public Baseline Soc;
    public Baseline Shortfall;
    public Baseline Resistance;

    /// <summary>Kelvins below the pack's median.</summary>
    public Baseline Coldness;
    public Verdict Verdict;

    /// <summary>How long the cell has read far below the pack.</summary>
    public float LowS;

    public void Learn(in PeerFilter filter, double elapsedS, bool healthy)
    {
        // Each is learned once its sigma is well below the change that raises an alert.
        Soc.Follow(filter[PeerFilter.Soc], filter.Sigma(PeerFilter.Soc) < 0.008, elapsedS / RecentS);
        Shortfall.Follow(filter[PeerFilter.Shortfall], filter.Sigma(PeerFilter.Shortfall) < 0.005, healthy ? elapsedS / AgingS : 0);
        Resistance.Follow(filter[PeerFilter.Resistance], filter.Sigma(PeerFilter.Resistance) < 0.025, healthy ? elapsedS / AgingS : 0);
    }

    /// <summary>Whether the cell is colder against its pack than usual, which raises its resistance and is no fault.</summary>
    public bool IsChilled(double coldnessK, double elapsedS)
    {
        Coldness.Follow(coldnessK, sure: true, elapsedS / RecentS);
        return Coldness.RiseOf(coldnessK) > ChillK;
    }

    public void ForgetModel() => (Soc, Shortfall) = (default, default);

    public void Transfer(StateCodec codec)
    {
        Soc.Transfer(codec);
        Shortfall.Transfer(codec);
        Resistance.Transfer(codec);
        Coldness.Transfer(codec);
        Verdict.Transfer(codec);
        codec.Field(ref LowS);
    }
}
