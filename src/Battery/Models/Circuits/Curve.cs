using System.Runtime.CompilerServices;

namespace FleetTwin.Battery.Models.Circuits;

/// <summary>A function sampled at even steps, so that reading it costs one multiplication. Past its ends it runs on straight.</summary>
internal sealed class Curve
{
    private readonly double[] _values;
    private readonly double _start;
    private readonly double _stepsPerUnit;

    public Curve(double start, double end, int steps, Func<double, double> function)
    {
        _start = start;
        _stepsPerUnit = steps / (end - start);
        _values = new double[steps + 1];
        for (var i = 0; i <= steps; i++)
        {
            _values[i] = function(start + (i / _stepsPerUnit));
        }
    }

    /// <summary>The function, lifted wherever it would fall, so that it has an inverse.</summary>
    public static Curve Rising(double start, double end, int steps, Func<double, double> function)
    {
        const double MinRise = 1e-6;
        var previous = double.NegativeInfinity;
        return new Curve(start, end, steps, x => previous = Math.Max(function(x), previous + MinRise));
    }

    public double At(double x) => At(x, out _);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(double x, out double slope)
    {
        var position = (x - _start) * _stepsPerUnit;
        var index = Math.Clamp(double.ConvertToIntegerNative<int>(position), 0, _values.Length - 2);
        var rise = _values[index + 1] - _values[index];
        slope = rise * _stepsPerUnit;
        return _values[index] + (rise * (position - index));
    }

    /// <summary>Where a rising curve has the value.</summary>
    public double Inverse(double value)
    {
        var found = Array.BinarySearch(_values, value);
        var index = Math.Clamp(found >= 0 ? found : ~found - 1, 0, _values.Length - 2);
        var rise = _values[index + 1] - _values[index];
        return _start + ((index + (rise > 0 ? (value - _values[index]) / rise : 0)) / _stepsPerUnit);
    }
}
