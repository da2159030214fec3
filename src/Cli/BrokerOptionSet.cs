using System.CommandLine;
using FleetTwin.Ingest;

namespace FleetTwin.Cli;

/// <summary>The options of every command that publishes to a broker.</summary>
internal sealed class BrokerOptionSet
{
    private const string PasswordVariable = "FLEETTWIN_MQTT_PASSWORD";

    private readonly Option<string> broker = new("--broker") { Description = "The MQTT broker.", HelpName = "HOST:PORT", DefaultValueFactory = _ => "127.0.0.1:1883" };
    private readonly Option<string?> username = new("--username") { Description = "The MQTT user name." };
    private readonly Option<string?> password = new("--password") { Description = $"The MQTT password or key. {PasswordVariable} keeps it off the command line." };
    private readonly Option<bool> tls = new("--tls") { Description = "Connect with TLS." };
    private readonly Option<string?> caFile = new("--ca-file") { Description = "Connect with TLS, and trust only these PEM certificates.", HelpName = "FILE" };
    private readonly Option<string?> certificateFile = new("--certificate-file") { Description = "A PEM client certificate, for a broker that asks for one.", HelpName = "FILE" };
    private readonly Option<string?> keyFile = new("--key-file") { Description = "The client certificate's PEM key.", HelpName = "FILE" };
    private readonly Option<bool> mqtt311 = new("--mqtt311") { Description = "Speak MQTT 3.1.1, for an older broker. It cannot report refusals." };

    public void AddTo(Command command)
    {
        foreach (var option in new Option[] { broker, username, password, tls, caFile, certificateFile, keyFile, mqtt311 })
        {
            command.Options.Add(option);
        }
    }

    public BrokerClientOptions Read(ParseResult parsed) => new()
    {
        Address = parsed.GetRequiredValue(broker),
        Username = parsed.GetValue(username),
        Password = parsed.GetValue(password) ?? Environment.GetEnvironmentVariable(PasswordVariable),
        Tls = parsed.GetValue(tls),
        CaFile = parsed.GetValue(caFile),
        CertificateFile = parsed.GetValue(certificateFile),
        KeyFile = parsed.GetValue(keyFile),
        Mqtt311 = parsed.GetValue(mqtt311),
    };
}
