namespace FleetTwin.Battery.Spmt;

internal static class Bisection
{
    private const int Halvings = 48;

    /// <summary>Where a rising function crosses zero, or the end that comes nearest.</summary>
    public static double Root(Func<double, double> rising, double low, double high)
    {
        for (var i = 0; i < Halvings; i++)
        {
            var middle = (low + high) / 2;
            (low, high) = rising(middle) < 0 ? (middle, high) : (low, middle);
        }

        return (low + high) / 2;
    }
}
