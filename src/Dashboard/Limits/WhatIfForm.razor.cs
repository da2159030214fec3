using FleetTwin.Battery.Limits;
using FleetTwin.Battery.Twins;
using FleetTwin.Contracts.Packs;
using FleetTwin.Dashboard.Forms;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Forms;

namespace FleetTwin.Dashboard.Limits;

/// <summary>Takes a load and its conditions, and shows what they would do to a pack or a cell.</summary>
public partial class WhatIfForm
{
    // Room for the longest load that a what-if takes, with other columns beside it.
    private const int MaxFileMegabytes = 16;

    private readonly List<StepDraft> steps = [];
    private UploadedLoad? uploaded;
    private int uploads;
    private bool dischargePositive;
    private double? soc;
    private double? soh;
    private double? temperature;
    private OperatingLimits limits = new();
    private WhatIfResult? answer;
    private DateTime answeredAt;
    private bool edited;

    [Parameter, EditorRequired]
    public required PackReport Pack { get; set; }

    /// <summary>Null is the whole pack.</summary>
    [Parameter]
    public CellReport? Cell { get; set; }

    // A minute at about 1C is something to start from, whatever the cell's size.
    protected override void OnInitialized() =>
        steps.Add(new StepDraft { Size = Rounded(Pack.Cells.Average(cell => (double?)cell.CapacityAh), 1) ?? 1, DurationS = 60 });

    private static double? Rounded(double? value, int decimals) => value is { } known ? Math.Round(known, decimals) : null;

    private Task UploadAsync(InputFileChangeEventArgs change) => RunAsync(async () =>
    {
        try
        {
            uploaded = new UploadedLoad(change.File.Name, LoadFile.Read(await change.File.ReadAsync(MaxFileMegabytes), change.File.Name));
        }
        finally
        {
            // A new input, because a browser reports no change when a mended file is chosen again.
            uploads++;
        }
    });

    private Task CheckAsync() => RunAsync(async () =>
    {
        (answer, edited) = (null, false);
        var sign = dischargePositive ? -1 : 1;
        var load = uploaded?.Steps.Select(step => step with { CurrentA = sign * step.CurrentA, PowerW = sign * step.PowerW }) ?? steps.Select(step => step.ToStep());
        var request = new WhatIfRequest { Steps = [.. load], Soc = soc, Soh = soh, Temperature = temperature, Limits = limits };
        answer = await Client.Pack(Pack.Fleet, Pack.Pack).WhatIfAsync(request, Cell?.Cell);
        answeredAt = Clock.GetUtcNow().UtcDateTime;
    });

    private sealed record UploadedLoad(string Name, IReadOnlyList<LoadStep> Steps);
}
