using FleetTwin.Battery;

namespace FleetTwin.Storage.Sqlite;

/// <summary>The folder of a single machine's store.</summary>
internal static class DataFolder
{
    public static SqliteFile DatabaseIn(string folder) => new(Path.GetFullPath(Path.Combine(folder, "fleettwin.db")));

    /// <summary>Holds the folder against other processes until the result is disposed of, or this process ends.</summary>
    public static IDisposable Lock(string folder)
    {
        var lockFile = Path.Combine(Directory.CreateDirectory(folder).FullName, "fleettwin.lock");
        try
        {
            return new FileStream(lockFile, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException error) when (File.Exists(lockFile))
        {
            throw new BadInputException($"The data folder {folder} is in use by another FleetTwin process. Stop that one, or give this one its own --data.", error);
        }
    }
}
