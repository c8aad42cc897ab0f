namespace StreamFunction;

/// <summary>The traction at one point of a boundary.</summary>
public readonly record struct BoundaryTraction
{
    internal BoundaryTraction(Vector2D position, Vector2D normal, Vector2D value)
    {
        Position = position;
        Normal = normal;
        Value = value;
    }

    /// <summary>The point.</summary>
    public Vector2D Position { get; }

    /// <summary>The unit normal n, out of the fluid.</summary>
    public Vector2D Normal { get; }

    /// <summary>σ·n.</summary>
    public Vector2D Value { get; }
}
