namespace FleetTwin.Battery;

/// <summary>Input that cannot be used. The message is for the user: it names the thing, the cause and the way out.</summary>
public class BadInputException : Exception
{
    public BadInputException(string message)
        : base(message)
    {
    }

    public BadInputException(string message, Exception innerException)
        : base(message, innerException)
    {
    }
}
