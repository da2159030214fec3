using FleetTwin.Battery.Drift;
using FleetTwin.Battery.Limits;
using FleetTwin.Battery.Twins;
using FleetTwin.Contracts.History;
using FleetTwin.Contracts.Packs;

namespace FleetTwin.Contracts.Grains;

/// <summary>One pack, keyed by FLEET/PACK. Every answer includes every acknowledged frame. A null cell means the whole pack.</summary>
[Alias("pack")]
internal interface IPackGrain : IGrainWithStringKey
{
    Task<PackReport> GetAsync();

    Task<CellReport> GetCellAsync(int cell);

    Task<Alert> GetAlertAsync(string id);

    Task<PowerLimits> GetPowerLimitsAsync(int? cell, double horizonS);

    Task<WhatIfResult> WhatIfAsync(int? cell, WhatIfRequest request);

    [ResponseTimeout("00:01:00")]
    Task<Page<HistoryPoint>> GetCellHistoryAsync(int cell, HistoryQuery query);

    [ResponseTimeout("00:01:00")]
    Task<Page<PackHistoryPoint>> GetHistoryAsync(HistoryQuery query);

    /// <summary>Applies what waits in the journal, and with <paramref name="checkpoint"/> also stores the result.</summary>
    [ResponseTimeout("00:01:00")]
    Task CatchUpAsync(bool checkpoint);
}
