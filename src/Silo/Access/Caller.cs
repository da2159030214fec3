using FleetTwin.Contracts.Access;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace FleetTwin.Silo.Access;

/// <summary>The grant of one HTTP request, once its key has been recognised.</summary>
internal sealed class Caller
{
    public AccessGrant? Grant { get; set; }

    public static Caller Of(HttpContext context) => context.RequestServices.GetRequiredService<Caller>();
}
