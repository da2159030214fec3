using System.CommandLine;

namespace FleetTwin.Cli;

/// <summary>A command of <c>fleettwin</c>. Every implementation in this assembly is offered.</summary>
internal interface ICliCommand
{
    Command Create();
}
