using FleetTwin.Battery.Models;
using FleetTwin.Lab.Logs;

namespace FleetTwin.Lab.Reproduction;

/// <summary>A log in the data folder, and the name of its load.</summary>
internal sealed record MeasuredProfile(string Name, string File);

/// <summary>A publicly measured cell that stands in for the paper's own, whose measurements are not published.</summary>
internal sealed record MeasuredCell(string Name, string Credit, IReadOnlyList<MeasuredProfile> Training, IReadOnlyList<MeasuredProfile> Test)
{
    /// <summary>Has the paper's drive cycles.</summary>
    public static MeasuredCell Samsung30T { get; } = new(
        "Samsung 30T",
        "Samsung 30T: P. Kollmeyer and M. Skells, doi:10.17632/9xyvy2njj3.",
        Profiles(
            "cells/samsung-30t/25C_{0}.csv",
            [("C/20", "ocv_c20"), ("0.5C", "cc_0p5C"), ("1C", "cc_1C"), ("2C", "cc_2C"), ("US06", "us06"), ("HWFET", "hwfet"), .. Enumerable.Range(1, 6).Select(n => ($"Mixed {n}", $"mixed{n}"))]),
        Profiles("cells/samsung-30t/25C_{0}.csv", [("UDDS", "udds"), ("LA92", "la92")]));

    /// <summary>Has constant currents nearer to the paper's.</summary>
    public static MeasuredCell Samsung30Q { get; } = new(
        "Samsung 30Q",
        "Samsung 30Q: ARTS-Lab, “Dataset Electrothermal Deformation Characterization for Samsung 30Q Cell” (CC BY-SA 4.0).",
        Profiles("cells/samsung-30q/RT_{0}_cellS001.csv", [("C/10", "ocv_c10"), ("1C", "cc_1C"), ("2C", "cc_2C"), ("4C", "cc_4C")]),
        Profiles("cells/samsung-30q/RT_{0}_cellS001.csv", [("3C", "cc_3C")]));

    public IEnumerable<MeasuredProfile> All => Training.Concat(Test);

    public IEnumerable<string> Files => All.Select(profile => profile.File);

    public List<MeasurementLog> LoadTraining(Setting setting) => [.. Training.Select(profile => setting.Load(profile.File))];

    public ModelFile Fit(Setting setting, string kind, int hiddenWidth = PaperFigures.HiddenWidth) => setting.Fit(kind, Name, LoadTraining(setting), hiddenWidth);

    private static MeasuredProfile[] Profiles(string pattern, IEnumerable<(string Name, string Stem)> profiles) =>
        [.. profiles.Select(profile => new MeasuredProfile(profile.Name, pattern.Replace("{0}", profile.Stem, StringComparison.Ordinal)))];
}
