namespace FemCore;

/// <summary>Where a <see cref="Mesh.Walk"/> ended.</summary>
public readonly record struct Arrival
{
    private readonly Vector2D turn;

    internal Arrival(Location location, Vector2D position, Vector2D turn, int wall)
    {
        Location = location;
        Position = position;
        this.turn = turn;
        Wall = wall < 0 ? null : wall;
    }

    /// <summary>The cell and the coordinates in it.</summary>
    public Location Location { get; }

    /// <summary>
    /// The target, carried across any periodic seam, and mirrored back inside if it lay beyond the boundary.
    /// </summary>
    public Vector2D Position { get; }

    /// <summary>The index of the boundary facet that stopped the walk, or null if the target was reached.</summary>
    public int? Wall { get; }

    /// <summary>
    /// The way from <see cref="Position"/> to a target beyond the boundary. It is zero if the target was reached.
    /// </summary>
    public Vector2D Overshoot { get; internal init; }

    /// <summary>
    /// Expresses a vector at the arrival in the axes of the departure. They differ after the seam of a sector.
    /// </summary>
    public Vector2D CarryBack(Vector2D vector) => new(turn.Dot(vector), turn.Cross(vector));
}
