namespace Geodynamics;

/// <summary>
/// A property of a material that must be positive is not. The message has its name, its value and the place.
/// </summary>
public sealed class InvalidPropertyException : ArithmeticException
{
    internal InvalidPropertyException(string name, double value, Vector2D position)
        : base(Invariant($"The {name} must be positive, but it is {value} at {position}.")) => Position = position;

    /// <summary>Where it was found.</summary>
    public Vector2D Position { get; }
}
