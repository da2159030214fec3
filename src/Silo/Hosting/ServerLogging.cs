using FleetTwin.Silo.Configuration;
using Microsoft.Extensions.Logging;

namespace FleetTwin.Silo.Hosting;

internal static class ServerLogging
{
    /// <summary>Logs to standard error. The frameworks speak only of errors, unless debugging is asked for.</summary>
    public static void AddServerLogging(this ILoggingBuilder logging, ServerConfig config)
    {
        logging.SetMinimumLevel(config.LogLevel <= LogLevel.Debug ? config.LogLevel + 1 : (LogLevel)Math.Max((int)LogLevel.Error, (int)config.LogLevel));
        logging.AddFilter(nameof(FleetTwin), config.LogLevel);

        // A failure to start reaches the user as one line, from the command.
        logging.AddFilter("Microsoft.Extensions.Hosting", LogLevel.None);
        logging.AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);
        if (config.LogFormat == LogFormat.Json)
        {
            logging.AddJsonConsole(format => (format.UseUtcTimestamp, format.TimestampFormat) = (true, "O"));
        }
        else
        {
            logging.AddSimpleConsole(format => (format.SingleLine, format.UseUtcTimestamp, format.TimestampFormat) = (true, true, "yyyy-MM-dd'T'HH:mm:ss'Z' "));
        }
    }
}
