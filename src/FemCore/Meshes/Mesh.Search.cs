namespace FemCore;

// Finding points.
public sealed partial class Mesh
{
    internal const double OnTheEdge = -1e-12;
    private const int LongestWalk = 1000;

    /// <summary>Finds a point in logarithmic time. On a facet, either cell may be returned. Curved cells only
    /// approximate their wall, so a point beyond one by no more than that error counts as lying on it.</summary>
    /// <returns>Null if the point is outside the mesh.</returns>
    public Location? Locate(Vector2D position) =>
        Tree.Locate(position) ?? (GeometryOrder > 1 ? Tree.LocateOnCurvedWall(position) : null);

    /// <summary>Finds a point or, if it is outside, the nearest place on the boundary.</summary>
    public Location Nearest(Vector2D position) =>
        position.IsFinite
            ? Tree.Locate(position) ?? Tree.Nearest(position)
            : throw new ArgumentException($"The position {position} is not finite.", nameof(position));

    /// <summary>
    /// Finds a point near a known cell by stepping from neighbour to neighbour, across periodic seams too.
    /// It always ends inside the mesh, which suits particles.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Arrival Walk(int fromCell, Vector2D target)
    {
        var reference = Geometry.Reference(fromCell, target);
        return reference.X >= 0 && reference.Y >= 0 && reference.X + reference.Y <= 1
            ? new Arrival(new Location(fromCell, reference), target, (1, 0), wall: -1)
            : WalkOn(fromCell, target, reference);
    }

    /// <summary>What <see cref="Nearest"/> finds, but sooner if it is a few cells from a known one.</summary>
    internal Location NearestFrom(int cell, Vector2D position)
    {
        for (var step = 0; step < 8; step++)
        {
            var reference = Geometry.Reference(cell, position);
            var (exit, wall) = FindExit(cell, reference);
            if (exit < 0 && wall < 0)
                return new Location(cell, reference);
            if (exit < 0)
                break;
            cell = Topology.Twins[exit] / 3;
        }

        return Nearest(position);
    }

    private Arrival WalkOn(int cell, Vector2D target, Vector2D reference)
    {
        Vector2D turn = (1, 0);
        var wall = -1;
        for (var step = 0; step < LongestWalk; step++)
        {
            (var exit, wall) = FindExit(cell, reference);
            if (exit < 0)
                break;
            if (Topology.Seams.Count > 0 && Topology.Seams.TryGetValue(exit, out var seam))
            {
                target = seam.Apply(target);
                turn = seam.Rotation * turn;
            }
            cell = Topology.Twins[exit] / 3;
            reference = Geometry.Reference(cell, target);
        }

        if (ReferenceTriangle.NearestSide(reference).Distance >= OnTheEdge)
            return new Arrival(new Location(cell, reference), target, turn, wall: -1);

        // A concave wall can stand between the walk and a target that is inside.
        if (Tree.Locate(target) is { } inside)
            return new Arrival(inside, target, turn, wall: -1);

        // A particle put on the wall itself would never leave it.
        var foot = Nearest(target);
        var mirrored = Tree.Locate(2 * Position(foot) - target) ?? foot;
        return new Arrival(mirrored, Position(mirrored), turn, wall < 0 ? -1 : Topology.FacetOfHalfEdge[wall])
        {
            Overshoot = target - Position(mirrored),
        };
    }

    /// <summary>
    /// The inner half-edge that a point lies furthest beyond, and a boundary half-edge that it lies beyond; −1 for
    /// none.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int Exit, int Wall) FindExit(int cell, Vector2D reference)
    {
        var exit = -1;
        var wall = -1;
        var furthest = OnTheEdge;
        Consider(3 * cell, reference.Y);
        Consider(3 * cell + 1, 1 - reference.X - reference.Y);
        Consider(3 * cell + 2, reference.X);
        return (exit, wall);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        void Consider(int halfEdge, double distance)
        {
            if (distance < furthest && Topology.Twins[halfEdge] >= 0)
            {
                exit = halfEdge;
                furthest = distance;
            }
            else if (distance < OnTheEdge && Topology.Twins[halfEdge] < 0)
                wall = halfEdge;
        }
    }
}
