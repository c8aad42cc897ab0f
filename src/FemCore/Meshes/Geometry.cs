using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>The map from the reference triangle to each cell, straight or curved.</summary>
internal sealed class Geometry
{
    private const double Flat = 1e-12;

    private readonly int[] corners;
    private readonly Vector2D[]? nodes;
    private readonly bool[]? curved;
    private readonly CellPolynomials? offsets;
    private readonly Lazy<int[]> spatialOrder;
    private Vector128<double>[]? inverseChords;

    /// <summary>
    /// Without <paramref name="nodes"/>, the equally spaced nodes of every cell, all cells are straight.
    /// A geometry that has moved keeps the order of the <paramref name="unmoved"/> one.
    /// </summary>
    public Geometry(
        Vector2D[] vertices,
        int[] corners,
        int order = 1,
        Vector2D[]? nodes = null,
        Geometry? unmoved = null
    )
    {
        Unmoved = unmoved ?? this;
        Vertices = vertices;
        this.corners = corners;
        this.nodes = nodes;
        Element = LagrangeElement.EquallySpaced(order);
        Areas = new double[corners.Length / 3];
        spatialOrder = new(() => MortonOrder.Sort(Areas.Length, Centroid));
        if (nodes is not null)
        {
            curved = new bool[Areas.Length];
            offsets = new CellPolynomials(Element, Areas.Length, (cell, values) =>
            {
                for (var node = 0; node < values.Length; node++)
                    values[node] = Nodes(cell)[node] - Corner(cell, 0);
            });
        }

        Parallelism.ForEach(Areas.Length, 4096, cell =>
            Areas[cell] =
                curved is not null && (curved[cell] = LeavesItsChords(cell))
                    ? CurvedArea(cell)
                    : Chords(cell).Determinant / 2
        );
    }

    public DerivedTables Tables { get; } = new();

    public Vector2D[] Vertices { get; }

    public LagrangeElement Element { get; }

    public double[] Areas { get; }

    /// <summary>For each cell, its first corner and then the two columns of the inverse of its chords.</summary>
    public Vector128<double>[] InverseChords
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => inverseChords ?? InvertChords();
    }

    /// <summary>The cells in an order that keeps neighbours close.</summary>
    public int[] SpatialOrder => Unmoved.spatialOrder.Value;

    /// <summary>This geometry before any move. Orders are found on it, so that all its moved ones can share them.</summary>
    public Geometry Unmoved { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector2D Corner(int cell, int corner) => Vertices[corners[3 * cell + corner]];

    public Box BoxOfCorners(int cell) => Box.Around([Corner(cell, 0), Corner(cell, 1), Corner(cell, 2)]);

    public bool IsCurved(int cell) => curved is not null && curved[cell];

    public ReadOnlySpan<Vector2D> Nodes(int cell) => nodes.AsSpan(cell * Element.Count, Element.Count);

    /// <summary>The Jacobian of the straight triangle through a cell's vertices.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Tensor2D Chords(int cell) =>
        Tensor2D.FromColumns(Corner(cell, 1) - Corner(cell, 0), Corner(cell, 2) - Corner(cell, 0));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector2D Position(Location at) =>
        Corner(at.Cell, 0)
        + (IsCurved(at.Cell) ? offsets!.Value(at.Cell, at.Reference) : Chords(at.Cell) * at.Reference);

    /// <summary>The positions that have the same places in their cells as some have in an earlier geometry.</summary>
    public Vector2D[] Moved(Vector2D[] positions, int[] cells, Geometry earlier)
    {
        var moved = GC.AllocateUninitializedArray<Vector2D>(positions.Length);
        Parallelism.For(
            moved.Length,
            Parallelism.VectorBlock / 4,
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            (start, end) =>
            {
                for (var index = start; index < end; index++)
                    moved[index] = Position(
                        new Location(cells[index], earlier.Reference(cells[index], positions[index]))
                    );
            }
        );
        return moved;
    }

    public Tensor2D Jacobian(Location at) =>
        IsCurved(at.Cell) ? offsets!.ValueAndJacobian(at.Cell, at.Reference).Jacobian : Chords(at.Cell);

    public Vector2D Centroid(int cell) => Position(new Location(cell, ReferenceTriangle.Centroid));

    /// <summary>The derivative of the position along a side of a cell.</summary>
    public Vector2D Tangent(CellSide side, double fraction) =>
        Jacobian(side.At(fraction)) * ReferenceTriangle.Direction(side.Side);

    /// <summary>The reference coordinates of a point. Far outside a curved cell they only give the direction.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector2D Reference(int cell, Vector2D position)
    {
        var straight = InChords(ref InverseChords[3 * cell], Vector128.Create(position.X, position.Y));
        var reference = new Vector2D(straight[0], straight[1]);
        return IsCurved(cell) ? Invert(cell, position - Corner(cell, 0), reference) : reference;
    }

    /// <summary>The coordinates of a point in the straight triangle whose <see cref="InverseChords"/> start here.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<double> InChords(ref Vector128<double> inverse, Vector128<double> position)
    {
        var offset = position - inverse;
        var alongY = Vector128.Shuffle(offset, Vector128.Create(1, 1)) * Unsafe.Add(ref inverse, 2);
        return Simd.MultiplyAdd(Vector128.Shuffle(offset, Vector128<long>.Zero), Unsafe.Add(ref inverse, 1), alongY);
    }

    /// <summary>
    /// The distance within which two points of a cell count as one, given the size of their coordinates.
    /// </summary>
    public double RoundOff(int cell) => Flat * Chords(cell).Norm + 2e-15 * Corner(cell, 0).Length;

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private Vector128<double>[] InvertChords()
    {
        var inverses = GC.AllocateUninitializedArray<Vector128<double>>(3 * Areas.Length);
        for (var cell = 0; cell < Areas.Length; cell++)
        {
            var (origin, inverse) = (Corner(cell, 0), Chords(cell).Inverse);
            inverses[3 * cell] = Vector128.Create(origin.X, origin.Y);
            inverses[3 * cell + 1] = Vector128.Create(inverse.XX, inverse.YX);
            inverses[3 * cell + 2] = Vector128.Create(inverse.XY, inverse.YY);
        }

        return inverseChords = inverses;
    }

    private Vector2D Invert(int cell, Vector2D offset, Vector2D straight)
    {
        var reference = straight;
        for (var iteration = 0; iteration < 20 && reference.LengthSquared < 100; iteration++)
        {
            var (value, jacobian) = offsets!.ValueAndJacobian(cell, reference);
            var step = jacobian.Inverse * (offset - value);
            reference += step;

            // The convergence is quadratic, so the error that remains is the square of this step.
            if (step.LengthSquared < 1e-15)
                return reference;
        }

        // Newton's method converges inside an untangled cell, so this point is not inside.
        return ReferenceTriangle.NearestSide(straight) is (var side, > -0.01)
            ? straight + 2 * -ReferenceTriangle.Direction(side).Perpendicular()
            : straight;
    }

    private bool LeavesItsChords(int cell)
    {
        for (var node = 3; node < Element.Count; node++)
        {
            if (!((Nodes(cell)[node] - Corner(cell, 0) - Chords(cell) * Element.Nodes[node]).Length <= RoundOff(cell)))
                return true;
        }

        return false;
    }

    private double CurvedArea(int cell)
    {
        var divisions = 3 * Element.Degree;
        for (var i = 0; i <= divisions; i++)
        {
            for (var j = 0; i + j <= divisions; j++)
            {
                var at = new Location(cell, new Vector2D(i, j) / divisions);
                if (!(Jacobian(at).Determinant > Flat * Chords(cell).Determinant))
                    throw new InvalidCellException(
                        cell,
                        $"is tangled: its curved sides fold it over near {Position(at)}"
                    );
            }
        }

        var rule = Quadrature.OnTriangle(2 * (Element.Degree - 1));
        var area = 0.0;
        for (var point = 0; point < rule.Points.Count; point++)
            area += rule.Weights[point] * Jacobian(new Location(cell, rule.Points[point])).Determinant / 2;
        return area;
    }
}
