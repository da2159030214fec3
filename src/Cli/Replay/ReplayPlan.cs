namespace FleetTwin.Cli.Replay;

/// <summary>Which part of a log to publish, how fast, and with which times.</summary>
/// <param name="Speed">Seconds of the log per second; infinite for as fast as the broker acknowledges.</param>
/// <param name="FromS">The first test time to publish.</param>
/// <param name="ToS">The last test time to publish.</param>
/// <param name="StartUnixS">The wall time of test time 0, in place of the log's own.</param>
/// <param name="StartNow">Gives the first row published the present time.</param>
internal sealed record ReplayPlan(double Speed, double FromS, double ToS, double? StartUnixS, bool StartNow);
