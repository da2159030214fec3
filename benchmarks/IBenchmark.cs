namespace FleetTwin.Benchmarks;

/// <summary>A measurement that prints its figures. Every implementation in this assembly can be run by its name.</summary>
internal interface IBenchmark
{
    string Name { get; }

    string Description { get; }

    Task RunAsync(string[] arguments);
}
