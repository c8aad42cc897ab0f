namespace Geodynamics;

/// <summary>A named value that tracers carry, such as the fraction of a material. Immutable.</summary>
public sealed class Composition
{
    /// <summary>Defines a value.</summary>
    /// <param name="name">Its name in files.</param>
    /// <param name="initial">The value of a tracer that starts at a position, or enters there through an inlet.</param>
    public Composition(string name, Func<Vector2D, double> initial)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        Name = name;
        Initial = initial ?? throw new ArgumentNullException(nameof(initial));
    }

    /// <summary>Its name in files.</summary>
    public string Name { get; }

    /// <summary>
    /// The compositional Rayleigh number: the force along gravity for a value of 1. Negative is light. The default is
    /// 0.
    /// </summary>
    public double Rayleigh
    {
        get;
        init =>
            field = double.IsFinite(value)
                ? value
                : throw new ArgumentOutOfRangeException(
                    nameof(Rayleigh),
                    "A composition's Rayleigh number must be finite."
                );
    }

    private Func<Vector2D, double> Initial { get; }

    internal double InitialValue(Vector2D position) =>
        Initial(position) is var value && double.IsFinite(value)
            ? value
            : throw new ArgumentException($"The composition '{Name}' is not finite at {position}.");
}
