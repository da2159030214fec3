using FleetTwin.Battery;

namespace FleetTwin.Cli;

internal static class OutputPath
{
    /// <summary>Refuses, before the work starts, an output that cannot be written or that would destroy another file of this run.</summary>
    public static void Check(string option, string? path, params IEnumerable<string?> others)
    {
        if (path is null)
        {
            return;
        }

        if (string.IsNullOrWhiteSpace(path) || Directory.Exists(path) || !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
        {
            throw new BadInputException($"{option} \"{path}\" cannot be written. Name a file in a folder that exists.");
        }

        if (others.Any(other => !string.IsNullOrWhiteSpace(other) && Resolved(other) == Resolved(path)))
        {
            throw new BadInputException($"{option} would overwrite {path}, which this command also uses. Choose another name.");
        }
    }

    private static string Resolved(string file) => (File.Exists(file) ? File.ResolveLinkTarget(file, returnFinalTarget: true)?.FullName : null) ?? Path.GetFullPath(file);
}
