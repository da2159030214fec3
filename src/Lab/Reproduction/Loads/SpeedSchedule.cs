using FleetTwin.Battery;
using FleetTwin.Lab.Logs;
using FleetTwin.Lab.Simulation;

namespace FleetTwin.Lab.Reproduction.Loads;

/// <summary>One of the paper's four drive cycles: a speed for each second, read from a file or made up in its style.</summary>
/// <param name="StopChance">How often the driver's next wish is to stand still.</param>
internal sealed record SpeedSchedule(string Name, int DurationS, double TopSpeedMPerS, double MaxAccelerationMPerS2, double StopChance)
{
    // The driver closes the gap to the wanted speed in this time, with a foot that wanders by this much.
    private const double ResponseS = 4;
    private const double WanderMPerS2 = 0.15;
    private const double WanderMemory = 0.7;

    // Faster than any road vehicle, so most likely km/h.
    private const double MaxSpeedMPerS = 100;

    public static SpeedSchedule Us06 { get; } = new("US06", 600, 35.9, 3.7, 0.15);

    public static SpeedSchedule La92 { get; } = new("LA92", 1435, 30.0, 3.1, 0.3);

    public static SpeedSchedule Udds { get; } = new("UDDS", 1369, 25.3, 1.5, 0.35);

    public static SpeedSchedule Sc03 { get; } = new("SC03", 600, 24.5, 2.3, 0.3);

    /// <summary>Stop-and-go traffic with this schedule's length, top speed and hardest acceleration; the same on every run.</summary>
    public double[] Generate()
    {
        var random = new SeededRandom(Name.Sum(letter => letter));
        var speeds = new double[DurationS + 1];
        double wanted = 0, wantedLeftS = 0, eagerness = 1, wander = 0;
        for (var t = 1; t < speeds.Length; t++)
        {
            if (--wantedLeftS <= 0)
            {
                wanted = wanted > 0 && random.Chance(StopChance) ? 0 : TopSpeedMPerS * random.Between(0.25, 1);
                (wantedLeftS, eagerness) = (random.Between(15, 50), random.Between(0.5, 1));
            }

            var speed = speeds[t - 1];
            var mustStop = speed >= MaxAccelerationMPerS2 * (DurationS - t - 1);
            wander = wanted > 0 ? (WanderMemory * wander) + random.Gaussian(WanderMPerS2) : 0;

            // A car's pull fades as it gathers speed.
            var pull = eagerness * MaxAccelerationMPerS2 * (1 - (0.75 * speed / TopSpeedMPerS));
            var acceleration = mustStop ? -MaxAccelerationMPerS2 : Math.Clamp((wanted - speed) / ResponseS, -MaxAccelerationMPerS2, pull) + wander;
            speeds[t] = Math.Clamp(speed + acceleration, 0, TopSpeedMPerS);
        }

        return speeds;
    }

    /// <summary>Reads the file in the folder that has this schedule's name, in lower case.</summary>
    public double[] Read(string folder)
    {
        var path = Path.Combine(folder, $"{Name.ToLowerInvariant()}.csv");
        var (timeS, speeds) = NumberColumns.Read(path, "time_s", "speed_mps");
        if (timeS.Zip(timeS.Skip(1)).Any(pair => Math.Abs(pair.Second - pair.First - 1) > 1e-6))
        {
            throw new BadInputException($"{path}: time_s must rise by 1 from row to row. Resample the schedule to 1 Hz.");
        }

        return speeds.All(speed => speed is >= 0 and <= MaxSpeedMPerS) && speeds.Zip(speeds.Skip(1)).Any(pair => pair.Second > pair.First)
            ? speeds
            : throw new BadInputException($"{path}: speed_mps must lie between 0 and {MaxSpeedMPerS}, and the car must move off. Check its unit.");
    }
}
