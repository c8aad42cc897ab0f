namespace Geodynamics;

/// <summary>A mesh as gravity sees it. Immutable.</summary>
internal sealed class Layer
{
    // The rolls of an annulus come in this many pairs.
    private const int RingWaveNumber = 4;

    // A mesh whose centroid is closer to the centre of gravity than this share of its thickness goes all the way round.
    private const double RingEccentricity = 0.3;

    private readonly Vector2D[] vertices;
    private StrongBox<Vector2D>? centroid;

    // Under downward gravity, the y at the depth 0.
    private readonly double level;
    private readonly Func<MeshPoint, Vector2D> acceleration;
    private readonly Func<MeshPoint, Vector2D> direction;

    public Layer(Mesh mesh, Gravity gravity, Section section = Section.Plane, string top = "top")
    {
        Section = section;
        Mesh = mesh;
        Gravity = gravity;
        acceleration = point => gravity.Acceleration(point.Position);
        direction = point => gravity.Direction(point.Position);
        vertices = UsedVertices(mesh);
        var height = gravity.Height;
        var heights = Array.ConvertAll(vertices, vertex => height(vertex));
        var highest = heights.Max();
        level = gravity.DownwardStrength is null ? double.NaN : highest;
        Thickness = highest - heights.Min();
        if (!(Thickness > 0 && double.IsFinite(Thickness)))
            throw new ArgumentException(
                "The height that goes with the gravity must be finite, and vary over the mesh."
            );

        Depth = position => highest - height(position);
        Hydrostatic = new HydrostaticPressure(this, top);
    }

    /// <summary>A layer on a moved mesh, whose depths stay those of the first.</summary>
    public Layer(Layer first, MeshMotion motion, string top)
        : this(motion.Mesh, first.Gravity, first.Section, top)
    {
        Motion = motion;
        Depth = first.Depth;
        level = first.level;
        Thickness = first.Thickness;
        Hydrostatic = new HydrostaticPressure(this, top, first.Hydrostatic);
    }

    public Mesh Mesh { get; }

    /// <summary>How the mesh moves, if it does.</summary>
    public MeshMotion? Motion { get; }

    public Gravity Gravity { get; }

    public double Thickness { get; }

    public Section Section { get; }

    public HydrostaticPressure Hydrostatic { get; }

    public double Volume => Section != Section.Plane ? Integrate(degree: 1, _ => 1) : Mesh.Area;

    public Func<Vector2D, double> Depth { get; }

    /// <summary>Whether the layer closes on itself, so that a pattern can sit anywhere along it.</summary>
    public bool IsEndless => Mesh.PeriodicSides.Count > 0 || IsRing;

    private Vector2D Centroid => (centroid ??= new(CentroidOf(Mesh))).Value;

    private bool IsRing =>
        Section != Section.Axisymmetric
        && Gravity.Centre is { } centre
        && (Centroid - centre).Length < RingEccentricity * Thickness;

    /// <summary>What turns an area into a volume.</summary>
    public double Weight(Vector2D position) => Section.Weight(position);

    /// <summary>The integral over the volume, exact for a polynomial of a degree.</summary>
    public double Integrate(int degree, Func<MeshPoint, double> integrand) =>
        Section != Section.Plane
            ? Mesh.Integrate(degree + 3 * Mesh.GeometryOrder - 2, point => Weight(point.Position) * integrand(point))
            : Mesh.Integrate(degree, integrand);

    /// <summary>The mean over a named boundary of the mesh, or of a part of it.</summary>
    public double MeanOn(Mesh mesh, string boundary, int degree, Func<FacetPoint, double> integrand) =>
        mesh.Integrate(mesh.BoundaryFacets(boundary), degree, facet => Weight(facet.Position) * integrand(facet))
        / mesh.Integrate(mesh.BoundaryFacets(boundary), degree, facet => Weight(facet.Position));

    /// <summary>A function of depth, as one of position. A curved wall may stray a little beyond the layer.</summary>
    public Func<Vector2D, double> ByPosition(Func<double, double> byDepth) =>
        position => byDepth(Math.Clamp(Depth(position), 0, Thickness));

    /// <summary>The simplest pattern of rolls that fits, with amplitude 1 and rising at the left or at the start.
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

    /// <summary>Laws ask for the depth at every point, so the usual case spares a call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double DepthAt(Vector2D position) => double.IsNaN(level) ? Depth(position) : level - position.Y;

    /// <summary>The unit vector against gravity.</summary>
    public Vector2D Up(Vector2D position) =>
        Gravity.DownwardStrength is not null ? new Vector2D(0, 1)
        : Gravity.Direction(position) is { Length: > 0 } down ? -down / down.Length
        : default;

    /// <summary>Gravity in a batch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LaneVector Acceleration(BatchPoint point) =>
        Gravity.DownwardStrength is { } strength ? new LaneVector(0, -strength) : VaryingAcceleration(point);

    /// <summary>The unit vector against gravity, in a batch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LaneVector Up(BatchPoint point)
    {
        if (Gravity.DownwardStrength is not null)
            return new LaneVector(0, 1);
        var down = Gravity.Strength > 0 ? Acceleration(point) : point.Tabulated<Vector2D, LaneVector>(direction);
        var strength = Lanes.Sqrt(down.LengthSquared);
        return Lanes.IfPositive(strength, -1 / strength, 0) * down;
    }

    /// <summary>∫ (up·∇u)(up·∇v) + coupling ∇u·∇v, which ties values along gravity, and less so across it.</summary>
    public CellOperator AlongColumns(double coupling, CellLoad? onGradient = null) =>
        new()
        {
            Trial = JetParts.Gradient,
            Test = JetParts.Gradient,
            Flux = [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            (point, in u, ref flux) =>
            {
                var up = Up(point);
                flux.Gradient = up.Dot(u.Gradient) * up + coupling * u.Gradient;
            },
            Loaded = JetParts.Gradient,
            Load = onGradient,
        };

    /// <summary>The mesh of a linear field, with each vertex raised by that field's value.</summary>
    public Mesh Displaced(Field displacement) =>
        displacement.Space.Mesh.Moved(at => displacement.Value(at) * Up(displacement.Space.Mesh.Position(at)));

    private static Vector2D[] UsedVertices(Mesh mesh)
    {
        var used = mesh.Topology.Tables.Get(typeof(Layer), () => mesh.Topology.Corners.Distinct().ToArray());
        return Array.ConvertAll(used, vertex => mesh.Geometry.Vertices[vertex]);
    }

    private static Vector2D CentroidOf(Mesh mesh)
    {
        var moment = default(Vector2D);
        for (var cell = 0; cell < mesh.Cells.Count; cell++)
            moment += mesh.CellAreas[cell] * mesh.Geometry.Centroid(cell);
        return moment / mesh.Area;
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private LaneVector VaryingAcceleration(BatchPoint point)
    {
        if (Gravity is not { Strength: { } strength, Centre: { } centre })
            return point.Tabulated<Vector2D, LaneVector>(acceleration);

        var inwards = new LaneVector(centre.X, centre.Y) - point.Position;
        var distance = Lanes.Sqrt(inwards.LengthSquared);
        return Lanes.IfPositive(distance, strength / distance, 0) * inwards;
    }

    private double Vertical(Vector2D position) => double.SinPi(Depth(position) / Thickness);

    /// <summary>A coordinate along the layer: an angle around the centre of gravity, or else a distance.</summary>
    public double Across(Vector2D position) =>
        Gravity.Centre is { } centre
            ? Math.Atan2((Centroid - centre).Cross(position - centre), (Centroid - centre).Dot(position - centre))
            : Gravity.Direction(Centroid).Cross(position - Centroid);
}
