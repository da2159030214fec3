using Xunit;

namespace FleetTwin.Support;

/// <summary>Public measurements, which live outside the repository.</summary>
public static class MeasuredData
{
    private static readonly string Folder = Repository.PathOf(Environment.GetEnvironmentVariable("FLEETTWIN_DATA") ?? "../shared/data");

    /// <summary>The path of a file or folder in the data. Without the data the calling test is skipped, or in CI fails.</summary>
    public static string PathOf(string relative)
    {
        if (!Directory.Exists(Folder))
        {
            var reason = $"No measured data at {Folder}. Set FLEETTWIN_DATA.";
            Assert.False(Environment.GetEnvironmentVariable("CI") == "true", reason);
            Assert.Skip(reason);
        }

        return Path.Combine(Folder, relative);
    }
}
