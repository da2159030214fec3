namespace FleetTwin.Battery.Nets;

/// <summary>A function from a few numbers to one. Implementations are thread-safe.</summary>
internal interface INet
{
    int InputCount { get; }

    float Evaluate(ReadOnlySpan<float> inputs);
}
