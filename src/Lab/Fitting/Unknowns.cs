namespace FleetTwin.Lab.Fitting;

/// <summary>
/// The parameters of a fit, with their bounds and what is believed of them beforehand. The beliefs settle whatever the logs
/// leave open, such as the effect of temperature in logs from one room, and count for little where the logs speak.
/// </summary>
internal sealed class Unknowns
{
    private readonly List<Belief> _beliefs = [];

    public List<double> Start { get; } = [];

    public List<double> Min { get; } = [];

    public List<double> Max { get; } = [];

    public int Count => Start.Count;

    /// <summary>Adds a parameter that is believed to lie within about sigma of where it starts, and returns its index.</summary>
    public int Add(double start, double sigma, double min, double max)
    {
        Start.Add(start);
        Min.Add(min);
        Max.Add(max);
        Believe(start, sigma, (Count - 1, 1));
        return Count - 1;
    }

    /// <summary>Adds a positive parameter by its logarithm.</summary>
    public int AddLog(double start, double sigma, double min, double max) => Add(Math.Log(start), sigma, Math.Log(min), Math.Log(max));

    /// <summary>Adds the knots of a table, each about its step's sigma from the one before, and returns the first one's index.</summary>
    public int AddTable(IEnumerable<double> stepSigmas, Func<int> addKnot)
    {
        var first = addKnot();
        foreach (var sigma in stepSigmas)
        {
            var knot = addKnot();
            Believe(0, sigma, (knot, 1), (knot - 1, -1));
        }

        return first;
    }

    /// <summary>States that a weighted sum of parameters is about the given value.</summary>
    public void Believe(double value, double sigma, params (int Parameter, double Factor)[] terms) => _beliefs.Add(new Belief(terms, value, sigma, OnlyAbove: false));

    /// <summary>States that a weighted sum of parameters is at least the given value.</summary>
    public void BelieveAbove(double value, double sigma, params (int Parameter, double Factor)[] terms) => _beliefs.Add(new Belief(terms, value, sigma, OnlyAbove: true));

    public double Cost(double[] x) => _beliefs.Sum(belief => Math.Pow(belief.Miss(x) / belief.Sigma, 2));

    public void AddTo(NormalEquations equations, double[] x)
    {
        foreach (var belief in _beliefs.Where(belief => !belief.OnlyAbove || belief.Miss(x) < 0))
        {
            foreach (var (parameter, factor) in belief.Terms)
            {
                equations.Derivative(parameter, factor);
            }

            equations.CloseRow(belief.Miss(x), 1 / (belief.Sigma * belief.Sigma));
        }
    }

    private sealed record Belief((int Parameter, double Factor)[] Terms, double Value, double Sigma, bool OnlyAbove)
    {
        public double Miss(double[] x)
        {
            var miss = Terms.Sum(term => term.Factor * x[term.Parameter]) - Value;
            return OnlyAbove ? Math.Min(miss, 0) : miss;
        }
    }
}
