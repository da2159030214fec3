using FleetTwin.Battery.Twins;
using FleetTwin.Contracts.Fleets;
using Microsoft.AspNetCore.Components;

namespace FleetTwin.Dashboard.Fleets;

/// <summary>A page that lists packs or cells, as its address asks.</summary>
public abstract class FleetListBase : ComponentBase
{
    private const int Rows = 25;

    [SupplyParameterFromQuery]
    public string? Fleet { get; set; }

    [SupplyParameterFromQuery]
    public string? Search { get; set; }

    [SupplyParameterFromQuery]
    public string? Status { get; set; }

    [SupplyParameterFromQuery]
    public string? Sort { get; set; }

    [SupplyParameterFromQuery]
    public string? Cursor { get; set; }

    protected FleetQuery Query => new()
    {
        Fleet = Links.Text(Fleet),
        Search = Links.Text(Search?.Trim()),
        Status = Links.Parse<CellStatus>(Status),
        Sort = Links.Parse<SortKey>(Sort) ?? SortKey.Status,
        Cursor = Links.Text(Cursor),
        Limit = Rows,
    };

    protected string CsvOf(string list) => Links.Csv(list, ("fleet", Query.Fleet), ("search", Query.Search), ("status", Query.Status), ("sort", Query.Sort));
}
