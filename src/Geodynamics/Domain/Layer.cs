namespace Geodynamics;

/// <summary>A mesh as gravity sees it. Immutable.</summary>
internal sealed class Layer
{
    // The rolls of an annulus come in this many pairs.
    private const int RingWaveNumber = 4;

    // A mesh whose centroid is closer to the centre of gravity than this share of its thickness goes all the way round.
    private const double RingEccentricity = 0.3;

    private readonly Vector2D[] vertices;
    private readonly Vector2D centroid;

    public Layer(Mesh mesh, Gravity gravity)
    {
        Mesh = mesh;
        Gravity = gravity;
        vertices = UsedVertices(mesh);
        centroid = Centroid(mesh);
        var height = gravity.Height;
        var heights = Array.ConvertAll(vertices, vertex => height(vertex));
        var top = heights.Max();
        Thickness = top - heights.Min();
        if (!(Thickness > 0 && double.IsFinite(Thickness)))
            throw new ArgumentException(
                "The height that goes with the gravity must be finite, and vary over the mesh."
            );

        // Laws ask for the depth at every point, so the usual case spares a call.
        Depth = gravity == Gravity.Downward ? position => top - position.Y : position => top - height(position);
    }

    public Mesh Mesh { get; }

    public Gravity Gravity { get; }

    public double Thickness { get; }

    /// <summary>The time that heat takes to diffuse through the layer.</summary>
    public double DiffusionTime => Thickness * Thickness;

    public Func<Vector2D, double> Depth { get; }

    /// <summary>Whether the layer closes on itself, so that a pattern can sit anywhere along it.</summary>
    public bool IsEndless => Mesh.PeriodicSides.Count > 0 || IsRing;

    private bool IsRing => Gravity.Centre is { } centre && (centroid - centre).Length < RingEccentricity * Thickness;

    /// <summary>
    /// The simplest pattern of rolls that fits, with amplitude 1 and rising at the left or at the start.
    /// </summary>
    public Func<Vector2D, double> Rolls()
    {
        if (IsRing && Gravity.Centre is { } axis)
            return position =>
                Math.Cos(RingWaveNumber * Math.Atan2(position.Y - axis.Y, position.X - axis.X)) * Vertical(position);
        var left = vertices.Min(Across);
        var width = Math.Max(vertices.Max(Across) - left, double.Epsilon);
        var rolls = Mesh.PeriodicSides.Count > 0 ? 2 : 1;
        return position => double.CosPi(rolls * (Across(position) - left) / width) * Vertical(position);
    }

    private static Vector2D[] UsedVertices(Mesh mesh)
    {
        var isUsed = new bool[mesh.Vertices.Count];
        foreach (var (a, b, c) in mesh.Cells)
            isUsed[a] = isUsed[b] = isUsed[c] = true;
        return [.. mesh.Vertices.Where((_, vertex) => isUsed[vertex])];
    }

    private static Vector2D Centroid(Mesh mesh)
    {
        var moment = default(Vector2D);
        for (var cell = 0; cell < mesh.Cells.Count; cell++)
            moment += mesh.CellAreas[cell] * mesh.Position(new Location(cell, ReferenceTriangle.Centroid));
        return moment / mesh.Area;
    }

    private double Vertical(Vector2D position) => double.SinPi(Depth(position) / Thickness);

    /// <summary>A coordinate along the layer: an angle around the centre of gravity, or else a distance.</summary>
    private double Across(Vector2D position) =>
        Gravity.Centre is { } centre
            ? Math.Atan2((centroid - centre).Cross(position - centre), (centroid - centre).Dot(position - centre))
            : Gravity.Acceleration(centroid).Cross(position - centroid);
}
