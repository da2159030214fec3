using System.CommandLine;
using FleetTwin.Lab.Logs;

namespace FleetTwin.Cli;

/// <summary>The options of every command that reads a log.</summary>
internal sealed class LogOptionSet
{
    private readonly Option<string?> _map = new("--map") { Description = "Which columns to use: time=COL,current=COL,voltage=COL+COL*,temperature=COL*" };
    private readonly Option<bool> _dischargePositive = new("--discharge-positive") { Description = "In the file, positive current discharges." };

    public void AddTo(Command command)
    {
        command.Options.Add(_map);
        command.Options.Add(_dischargePositive);
    }

    public LogOptions Read(ParseResult parsed) => new() { Map = parsed.GetValue(_map), DischargePositive = parsed.GetValue(_dischargePositive) };
}
