namespace StreamFunction;

/// <summary>
/// How a velocity follows from the unknown χ: it is curl(w χ)/(w ρ), and a test velocity is curl(w ψ)/(w m), for the
/// weight w of the <see cref="FemCore.Section"/>, which integrals have too. Immutable.
/// </summary>
internal sealed class Kinematics
{
    // A node that is closer to the axis than this share of the mesh lies on it.
    private const double AxisTolerance = 1e-10;

    // Beside a wall, the flow changes over that wall's distance from the axis. No cell this much wider can follow that.
    private const double Sliver = 100;

    private readonly Func<Vector2D, double>? density;
    private readonly double axisWidth;

    /// <summary>The reciprocals of ρ and m are interpolated in the given space.</summary>
    public Kinematics(
        FunctionSpace nodes,
        Section section,
        Func<Vector2D, double>? density,
        Func<Vector2D, double>? weight
    )
    {
        Section = section;
        this.density = density;
        TrialFactor = Reciprocal(density, "reference density", nodes);
        TestFactor = weight == density ? TrialFactor : Reciprocal(weight, "pressure weight", nodes);
        if (section == Section.SphericalAnnulus)
            RequireRing(nodes.Mesh);
        if (!IsAxisymmetric)
            return;
        axisWidth = AxisTolerance * Math.Sqrt(nodes.Mesh.Area);
        RequireOneSide(nodes);
        RequireNoSliver(nodes.Mesh);
    }

    public Section Section { get; }

    public bool IsAxisymmetric => Section == Section.Axisymmetric;

    public bool IsWeighted => Section != Section.Plane;

    /// <summary>1/ρ, or null for 1.</summary>
    public Field? TrialFactor { get; }

    /// <summary>1/m, or null for 1.</summary>
    public Field? TestFactor { get; }

    public bool IsPlain => !IsWeighted && TrialFactor is null && TestFactor is null;

    public bool IsSymmetric => TrialFactor == TestFactor;

    public bool IsOnAxis(Vector2D position) => IsAxisymmetric && position.X <= axisWidth;

    /// <summary>What turns an area into a volume.</summary>
    public double Weight(Vector2D position) => Section.Weight(position);

    /// <summary>The same without the cost of a position, where none is needed.</summary>
    public double Weight(MeshPoint point) => Section.Weight(point);

    /// <summary>∇w/w.</summary>
    public Vector2D Curvature(Vector2D position) => Section.Curvature(position);

    /// <summary>The mass that a unit of velocity carries through a unit of length.</summary>
    public double MassWeight(Vector2D position) => Weight(position) * (density?.Invoke(position) ?? 1);

    public VectorField Velocity(Field unknowns) => Curl(unknowns, Section, TrialFactor);

    public VectorField TestVelocity(Field test) => Curl(test, Section, TestFactor);

    public static VectorField Curl(Field potential, Section section, Field? factor)
    {
        var curl = VectorField.Curl(potential, section);
        return factor is null ? curl : curl.Times(factor);
    }

    private static Field? Reciprocal(Func<Vector2D, double>? function, string name, FunctionSpace nodes)
    {
        if (function is null)
            return null;
        var reciprocal = Field.Interpolate(nodes, point => 1 / Positive(function(point.Position), point, ""));
        nodes.Mesh.ForEachPoint(Quadrature.OnTriangle(2 * nodes.Degree).Points, point =>
            Positive(1 / reciprocal.Value(point), point, " It jumps too far for its interpolation there.")
        );
        return reciprocal;

        double Positive(double value, MeshPoint point, string hint) =>
            value is > 0 and < double.PositiveInfinity
                ? value
                : throw new ArgumentException(
                    Invariant($"The {name} must be positive and finite, but it is {value} at {point.Position}.{hint}")
                );
    }

    private static void RequireRing(Mesh mesh)
    {
        if (mesh.Locate(default) is not null)
            throw new ArgumentException("A spherical annulus lies around the origin, which must not be in its mesh.");

        foreach (var (first, second) in mesh.PeriodicSides)
        {
            if (mesh.BoundaryFacets(first).Select(facet => mesh.Facets[facet]).Any(ChangesRadius))
                throw new ArgumentException(
                    $"The periodic sides '{first}' and '{second}' of a spherical annulus must differ by a turn about the origin."
                );
        }

        bool ChangesRadius(Facet facet) =>
            Math.Abs(mesh.Position(facet.Here.At(0.5)).Length - mesh.Position(facet.There!.Value.At(0.5)).Length)
            > Math.Sqrt(AxisTolerance * mesh.Area);
    }

    /// <summary>A mesh that misses the axis by rounding would have a thin pole there, and a wrong velocity on it.</summary>
    private void RequireNoSliver(Mesh mesh)
    {
        foreach (var facet in mesh.Facets.Where(facet => facet.IsBoundary))
        {
            var middle = mesh.Position(facet.Here.At(0.5));
            if (!IsOnAxis(middle) && Sliver * middle.X < mesh.CellNodes(facet.Here.Cell).Max(node => node.X))
                throw new ArgumentException(
                    $"The boundary at {middle} misses the axis x = 0 by far less than the width of its cell. "
                        + "Put it on the axis, as with Math.PI for a whole shell, or grade the mesh towards it."
                );
        }
    }

    private void RequireOneSide(FunctionSpace nodes)
    {
        var leftmost = nodes.DofPositions.MinBy(position => position.X);
        if (leftmost.X < -axisWidth)
            throw new ArgumentException(
                $"The mesh crosses the axis x = 0: it has a node at {leftmost}. An axisymmetric mesh must lie at x ≥ 0."
            );

        var mesh = nodes.Mesh;
        foreach (var (first, second) in mesh.PeriodicSides)
        {
            var seam = mesh.BoundaryFacets(first).Select(facet => mesh.Facets[facet]);
            if (seam.Any(facet => !IsShiftAlongAxis(facet)))
                throw new ArgumentException(
                    $"The periodic sides '{first}' and '{second}' of an axisymmetric mesh must differ by a shift "
                        + "along the axis."
                );
        }

        bool IsShiftAlongAxis(Facet facet)
        {
            var here = mesh.Position(facet.Here.At(0.5));
            var there = mesh.Position(facet.There!.Value.At(0.5));
            var isTurned =
                (mesh.Position(facet.Here.At(0)) - here - mesh.Position(facet.There.Value.At(1)) + there).Length
                > Math.Sqrt(AxisTolerance * mesh.Area);
            return !isTurned && Math.Abs(here.X - there.X) <= Math.Sqrt(AxisTolerance * mesh.Area);
        }
    }
}
