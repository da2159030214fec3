using FleetTwin.Contracts.Access;

namespace FleetTwin.Ingest.Pipeline;

/// <summary>One ordered stream of messages, such as a connection.</summary>
/// <param name="patient">Whether to wait out a storage failure. Otherwise the sender is given up, and must connect and send again.</param>
internal sealed class Sender(AccessGrant grant, bool patient)
{
    // Rides out a hiccup of about a second, and is short enough for a client to hear of a real failure.
    private const int MaxAttempts = 4;

    private volatile bool _givenUp;

    public AccessGrant Grant => grant;

    /// <summary>Once true, none of its later messages may be stored: they would overtake the one that failed.</summary>
    public bool GivenUp => _givenUp;

    public void NoteFailure(int attempt)
    {
        if (!patient && attempt >= MaxAttempts)
        {
            _givenUp = true;
        }
    }
}
