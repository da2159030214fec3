using System.Text.Json;
using Xunit;

namespace FleetTwin.Support;

/// <summary>The built <c>fleettwin</c>, run as a user would run it.</summary>
public static class FleetTwinProgram
{
    // Tests and the program are built in the same configuration, so their output folders end alike.
    public static string Dll { get; } = Repository.PathOf(
        $"src/Cli/bin/{new DirectoryInfo(AppContext.BaseDirectory).Parent?.Name}/{new DirectoryInfo(AppContext.BaseDirectory).Name}/fleettwin.dll");

    public static ChildProcess Start(params IEnumerable<string> arguments) => new("dotnet", [Dll, .. arguments]);

    public static async Task<ProcessResult> RunAsync(params IEnumerable<string> arguments)
    {
        using var process = Start(arguments);
        return await process.WaitAsync();
    }

    /// <summary>Runs a command that must succeed and print one JSON document.</summary>
    public static async Task<JsonElement> JsonAsync(params IEnumerable<string> arguments)
    {
        var result = await RunAsync(arguments);
        Assert.True(result.ExitCode == 0, result.Error);
        return JsonElement.Parse(result.Output);
    }
}
