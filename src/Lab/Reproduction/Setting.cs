using FleetTwin.Battery;
using FleetTwin.Battery.Models;
using FleetTwin.Lab.Fitting;
using FleetTwin.Lab.Logs;

namespace FleetTwin.Lab.Reproduction;

/// <summary>What every part of a reproduction works with: the user's folders, the seed, and a way to say how far it is.</summary>
internal sealed class Setting
{
    private readonly string? _dataFolder;
    private readonly Action<string> _progress;
    private readonly Dictionary<(string Kind, string Cell, int HiddenWidth), ModelFile> _models = [];

    public Setting(ReproductionOptions options, Action<string> progress, CancellationToken cancellation)
    {
        (_dataFolder, _progress, Seed, Cancellation) = (Existing("--data", options.DataFolder), progress, options.Seed, cancellation);
        var besideData = _dataFolder is null ? null : Path.Combine(_dataFolder, "drive-cycles");
        DriveCycleFolder = Existing("--drive-cycles", options.DriveCycleFolder) ?? (Directory.Exists(besideData) ? besideData : null);
    }

    public int Seed { get; }

    public CancellationToken Cancellation { get; }

    public string? DriveCycleFolder { get; }

    /// <summary>The path of a data file, gzipped or not; null if there is neither.</summary>
    public static string? Find(string dataFolder, string file) => new[] { file, $"{file}.gz" }.Select(name => Path.Combine(dataFolder, name)).FirstOrDefault(File.Exists);

    public string PathOf(string file) =>
        (_dataFolder is null ? null : Find(_dataFolder, file)) ?? throw new BadInputException($"The data folder has no {file}. Check --data.");

    public MeasurementLog Load(string file) => MeasurementLog.Load(PathOf(file));

    /// <summary>Fits exactly as the <c>fit</c> command does. Parts that name the same cell share the fit.</summary>
    public ModelFile Fit(string kind, string cell, IReadOnlyList<MeasurementLog> logs, int hiddenWidth = PaperFigures.HiddenWidth)
    {
        if (!_models.TryGetValue((kind, cell, hiddenWidth), out var model))
        {
            Begin($"Fitting {kind} to the {cell}{(hiddenWidth == PaperFigures.HiddenWidth ? "" : $", with {hiddenWidth} neurons a layer")}");
            var options = new FitOptions { Kind = kind, Seed = Seed, HiddenWidth = hiddenWidth, Cancellation = Cancellation };
            _models[(kind, cell, hiddenWidth)] = model = ModelFitter.Fit(logs, options);
        }

        return model;
    }

    public void Begin(string step)
    {
        Cancellation.ThrowIfCancellationRequested();
        _progress(step);
    }

    private static string? Existing(string option, string? folder) =>
        folder is null || Directory.Exists(folder) ? folder : throw new BadInputException($"{option} \"{folder}\" is not a folder. Check the path.");
}
