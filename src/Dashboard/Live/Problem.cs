using FleetTwin.Battery;
using FleetTwin.Contracts;
using FleetTwin.Contracts.Access;
using Microsoft.Extensions.Logging;

namespace FleetTwin.Dashboard.Live;

/// <summary>A failed call in words for the page, which shows it in place and carries on.</summary>
internal sealed partial class Problem(string message, bool passing)
{
    public string Message => message;

    /// <summary>Whether the same call may succeed later, so that its last answer is still worth showing.</summary>
    public bool Passing => passing;

    public static Problem Of(Exception error, ILogger logger)
    {
        if (error is BadInputException or NotFoundException or AccessDeniedException or UnavailableException)
        {
            return new Problem(error.Message, passing: error is UnavailableException);
        }

        LogFailure(logger, error);
        return new Problem("The server could not do this. Its log has the cause.", passing: true);
    }

    [LoggerMessage(LogLevel.Error, "A dashboard call failed.")]
    private static partial void LogFailure(ILogger logger, Exception error);
}
