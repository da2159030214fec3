using FleetTwin.Battery.Drift;
using FleetTwin.Contracts;
using FleetTwin.Contracts.Fleets;

namespace FleetTwin.Dashboard.Alerts;

internal static class AlertLookup
{
    /// <summary>A pack's alerts, or those that bear on one cell: its own, and the pack's that name it or name no cell. The gravest open one comes first.</summary>
    public static async Task<IReadOnlyList<Alert>> AlertsOfAsync(this FleetClient client, string fleet, string pack, int? cell)
    {
        var alerts = await client.ListAlertsAsync(new AlertQuery { Fleet = fleet, Pack = pack, Limit = ListQuery.MaxLimit });
        return cell is { } number ? [.. alerts.Items.Where(alert => alert.Names(number) || alert is { Cell: null, Evidence.Cells: [] })] : alerts.Items;
    }

    public static bool Names(this Alert alert, int cell) => alert.Cell == cell || alert.Evidence.Cells.Contains(cell);
}
