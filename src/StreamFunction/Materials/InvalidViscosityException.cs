namespace StreamFunction;

/// <summary>A viscosity is not positive and finite.</summary>
public sealed class InvalidViscosityException : ArithmeticException
{
    internal InvalidViscosityException(double viscosity, MeshPoint point)
        : base(
            Invariant($"The viscosity must be positive and finite, but it is {viscosity} at {point.Position}, ")
                + Invariant($"in cell {point.Cell}.")
        ) => Position = point.Position;

    /// <summary>Where it was found.</summary>
    public Vector2D Position { get; }
}
