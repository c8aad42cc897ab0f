namespace Geodynamics;

/// <summary>
/// A property of a material that must be positive, or at least zero, is not. The message has its name, its value and the place.
/// </summary>
public sealed class InvalidPropertyException : ArithmeticException
{
    internal InvalidPropertyException(string name, double value, Vector2D position, string rule = "be positive")
        : base(Invariant($"The {name} must {rule}, but it is {value} at {position}.")) => Position = position;

    /// <summary>Where it was found.</summary>
    public Vector2D Position { get; }
}
