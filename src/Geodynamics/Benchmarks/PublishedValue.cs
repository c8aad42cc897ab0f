namespace Geodynamics.Benchmarks;

/// <summary>A published result, or the range of several codes' results.</summary>
public sealed class PublishedValue
{
    internal PublishedValue(double value)
        : this(value, value, value) { }

    internal PublishedValue(double lowest, double highest, double? value = null)
    {
        Lowest = lowest;
        Highest = highest;
        Value = value ?? (lowest + highest) / 2;
    }

    /// <summary>The best value, or the middle of the range if none was singled out.</summary>
    public double Value { get; }

    /// <summary>The low end of the range.</summary>
    public double Lowest { get; }

    /// <summary>The high end of the range.</summary>
    public double Highest { get; }
}
