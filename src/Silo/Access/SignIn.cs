using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;

namespace FleetTwin.Silo.Access;

/// <summary>The dashboard's sign-in: a key is exchanged for a cookie, which holds only the key's hash and is encrypted.</summary>
internal static class SignIn
{
    public const string Path = "/sign-in";
    public const string Scheme = CookieAuthenticationDefaults.AuthenticationScheme;

    public static void Configure(CookieAuthenticationOptions options)
    {
        options.Cookie.Name = "fleettwin";

        // Lax keeps a link in an alert working. A request that changes anything is checked for its origin as well.
        options.Cookie.SameSite = SameSiteMode.Lax;
        options.ExpireTimeSpan = TimeSpan.FromHours(12);
    }

    public static void MapSignIn(this WebApplication app)
    {
        app.MapGet(Path, (HttpContext context, string? next) => Page(context, next, failed: false)).ExcludeFromDescription();
        app.MapPost(Path, AcceptAsync).ExcludeFromDescription();
        app.MapPost("/sign-out", () => TypedResults.SignOut(new AuthenticationProperties { RedirectUri = Path }, [Scheme])).ExcludeFromDescription();
    }

    private static async Task<IResult> AcceptAsync(HttpContext context, KeyRing keys, string? next)
    {
        var key = context.Request.HasFormContentType ? (await context.Request.ReadFormAsync())["key"].ToString().Trim() : "";
        if (keys.FindKey(key) is null)
        {
            return Page(context, next, failed: true);
        }

        await context.SignInAsync(Scheme, KeyGuard.UserWith(key));
        return TypedResults.LocalRedirect(RedirectHttpResult.IsLocalUrl(next) && next.All(char.IsAscii) ? next : "/");
    }

    private static ContentHttpResult Page(HttpContext context, string? next, bool failed)
    {
        context.Response.Headers.ContentSecurityPolicy = "default-src 'self'; form-action 'self'; frame-ancestors 'none'";
        var action = HtmlEncoder.Default.Encode(Path + QueryString.Create("next", next ?? "/"));
        var page = $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>Sign in · FleetTwin</title>
            <link rel="stylesheet" href="/assets/app.css">
            </head>
            <body>
            <main class="sign-in">
            <h1>Sign in to FleetTwin</h1>
            {(failed ? """<p role="alert">That key is not valid. Check that it was copied whole, or ask for a new one.</p>""" : "")}
            <form method="post" action="{action}">
            <label for="key">API key</label>
            <input id="key" name="key" type="password" autocomplete="current-password" required autofocus>
            <button type="submit">Sign in</button>
            </form>
            <p>Whoever runs this server makes keys with <code>fleettwin keys add</code>.</p>
            </main>
            </body>
            </html>
            """;
        return TypedResults.Text(page, "text/html; charset=utf-8", statusCode: failed ? StatusCodes.Status401Unauthorized : StatusCodes.Status200OK);
    }
}
