namespace FemCore;

// Rectangles and annuli.
public sealed partial class Mesh
{
    private const double BytesPerCell = 200;

    // A curved cell keeps each node's position and a polynomial's coefficient, and is built from a copy of the former.
    private const double BytesPerCurvedNode = 48;

    /// <summary>The unit square, with the boundaries <c>left</c>, <c>right</c>, <c>bottom</c> and <c>top</c>.</summary>
    /// <param name="cells">The number of squares along each side.</param>
    /// <param name="grading">
    /// From 0 (uniform) up to but not 1: each coordinate s moves to s − grading · sin(2πs)/(2π), which refines at the
    /// walls.
    /// </param>
    /// <param name="diagonals">How the squares are cut.</param>
    public static Mesh UnitSquare(int cells, double grading = 0, Diagonals diagonals = Diagonals.Alternating) =>
        Rectangle((0, 0), (1, 1), cells, cells, grading, diagonals);

    /// <summary>A rectangle, with the boundaries <c>left</c>, <c>right</c>, <c>bottom</c> and <c>top</c>.</summary>
    /// <param name="lowerLeft">One corner.</param>
    /// <param name="upperRight">The opposite corner.</param>
    /// <param name="columns">The number of squares along x.</param>
    /// <param name="rows">The number of squares along y.</param>
    /// <param name="grading">As for <see cref="UnitSquare"/>.</param>
    /// <param name="diagonals">How the squares are cut.</param>
    public static Mesh Rectangle(
        Vector2D lowerLeft,
        Vector2D upperRight,
        int columns,
        int rows,
        double grading = 0,
        Diagonals diagonals = Diagonals.Alternating
    )
    {
        if (!(upperRight.X > lowerLeft.X && upperRight.Y > lowerLeft.Y))
            throw new ArgumentException(
                $"The corner {upperRight} must lie above and to the right of {lowerLeft}.",
                nameof(upperRight)
            );
        RequireGrid(columns, rows, cellsPerSquare: diagonals == Diagonals.Crossed ? 4 : 2, order: 1);
        return Grid(
            Graded(lowerLeft.X, upperRight.X, columns, grading),
            Graded(lowerLeft.Y, upperRight.Y, rows, grading),
            diagonals,
            ["left", "right", "bottom", "top"]
        );
    }

    /// <summary>
    /// A ring around the origin, of curved cells of order 4, with the boundaries <c>inner</c> and <c>outer</c>.
    /// </summary>
    /// <param name="innerRadius">Positive.</param>
    /// <param name="outerRadius">Larger than the inner one.</param>
    /// <param name="radialCells">The number of layers.</param>
    /// <param name="angularCells">The number of squares around, at least 3.</param>
    /// <param name="grading">As for <see cref="UnitSquare"/>, along the radius alone.</param>
    public static Mesh Annulus(
        double innerRadius,
        double outerRadius,
        int radialCells,
        int angularCells,
        double grading = 0
    )
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(angularCells, 3);
        var polar = PolarGrid(innerRadius, outerRadius, 2 * Math.PI, radialCells, angularCells, grading);
        var count = angularCells * (radialCells + 1);
        var ring = AllowingOverlap(
            polar.Vertices.Take(count).Select(FromPolar),
            polar.Cells.Select(cell => (cell.A % count, cell.B % count, cell.C % count))
        );
        foreach (var name in (string[])["inner", "outer"])
            ring = ring.WithBoundary(
                name,
                polar.BoundaryEdges(name).Select(edge => (edge.Start % count, edge.End % count))
            );
        return ring.Curve(MaximumGeometryOrder, at => FromPolar(polar.Position(at)));
    }

    /// <summary>
    /// Part of a ring, counter-clockwise from the x axis, of curved cells of order 4,
    /// with the boundaries <c>inner</c>, <c>outer</c>, <c>start</c> and <c>end</c>.
    /// </summary>
    /// <param name="innerRadius">Positive.</param>
    /// <param name="outerRadius">Larger than the inner one.</param>
    /// <param name="angle">The opening in radians, less than a full turn.</param>
    /// <param name="radialCells">The number of layers.</param>
    /// <param name="angularCells">The number of squares along the arc.</param>
    /// <param name="grading">As for <see cref="UnitSquare"/>, along the radius alone.</param>
    public static Mesh AnnularSector(
        double innerRadius,
        double outerRadius,
        double angle,
        int radialCells,
        int angularCells,
        double grading = 0
    )
    {
        Require.That(angle is > 0 and < Math.Tau, angle, "lie between 0 and 2π radians", nameof(angle));
        return PolarGrid(innerRadius, outerRadius, angle, radialCells, angularCells, grading)
            .Map(FromPolar, MaximumGeometryOrder);
    }

    /// <summary>
    /// The section of a spherical shell around the axis x = 0, from the north pole on, of curved cells of order 4, with
    /// the boundaries <c>inner</c>, <c>outer</c>, <c>start</c> (on the axis) and <c>end</c>.
    /// </summary>
    /// <param name="innerRadius">Positive.</param>
    /// <param name="outerRadius">Larger than the inner one.</param>
    /// <param name="colatitude">Where it ends, in radians: π for the whole shell.</param>
    /// <param name="radialCells">The number of layers.</param>
    /// <param name="angularCells">The number of squares along the arc.</param>
    /// <param name="grading">As for <see cref="UnitSquare"/>, along the radius alone.</param>
    public static Mesh SphericalShell(
        double innerRadius,
        double outerRadius,
        double colatitude,
        int radialCells,
        int angularCells,
        double grading = 0
    )
    {
        Require.That(colatitude is > 0 and <= Math.PI, colatitude, "be above 0 and at most π", nameof(colatitude));
        return PolarGrid(innerRadius, outerRadius, colatitude / Math.PI, radialCells, angularCells, grading)
            .Map(polar => polar.X * new Vector2D(double.SinPi(polar.Y), double.CosPi(polar.Y)), MaximumGeometryOrder);
    }

    private static Vector2D FromPolar(Vector2D polar) => polar.X * new Vector2D(Math.Cos(polar.Y), Math.Sin(polar.Y));

    private static Mesh PolarGrid(
        double innerRadius,
        double outerRadius,
        double angle,
        int radialCells,
        int angularCells,
        double grading
    )
    {
        if (!(innerRadius > 0 && outerRadius > innerRadius))
            throw new ArgumentException(
                Invariant($"The radii must be positive and rising, not {innerRadius} and {outerRadius}."),
                nameof(outerRadius)
            );
        RequireGrid(radialCells, angularCells, cellsPerSquare: 2, MaximumGeometryOrder);
        return Grid(
            Graded(innerRadius, outerRadius, radialCells, grading),
            Graded(0, angle, angularCells, 0),
            Diagonals.Alternating,
            ["inner", "outer", "start", "end"]
        );
    }

    private static void RequireGrid(int columns, int rows, int cellsPerSquare, int order)
    {
        Require.That(columns >= 1, columns, "give at least one cell", nameof(columns));
        Require.That(rows >= 1, rows, "give at least one cell", nameof(rows));
        RequireRoom((double)cellsPerSquare * columns * rows, order);
    }

    private static void RequireRoom(double cells, int order)
    {
        var curvedNodes = order > 1 ? LagrangeElement.EquallySpaced(order).Count : 0;
        var what = Invariant($"A mesh of {cells:N0} cells");
        Capacity.RequireIndices(Math.Max(3, curvedNodes) * cells, what);
        Capacity.RequireMemory((BytesPerCell + BytesPerCurvedNode * curvedNodes) * cells, what);
    }

    private static double[] Graded(double from, double to, int cells, double grading)
    {
        Require.That(grading is >= 0 and < 1, grading, "be at least 0 and less than 1", nameof(grading));
        return
        [
            .. Enumerable
                .Range(0, cells)
                .Select(k => (double)k / cells)
                .Select(s => from + (to - from) * (s - grading * double.SinPi(2 * s) / (2 * Math.PI))),
            to,
        ];
    }

    private static Mesh Grid(double[] xs, double[] ys, Diagonals diagonals, string[] names)
    {
        if (!Enum.IsDefined(diagonals))
            throw new ArgumentOutOfRangeException(nameof(diagonals));
        var columns = xs.Length - 1;
        var rows = ys.Length - 1;
        var vertices = ys.SelectMany(y => xs.Select(x => new Vector2D(x, y))).ToList();
        var triangles = new List<(int, int, int)>(2 * columns * rows);
        for (var j = 0; j < rows; j++)
        {
            for (var i = 0; i < columns; i++)
            {
                var a = Vertex(i, j);
                var b = Vertex(i + 1, j);
                var c = Vertex(i + 1, j + 1);
                var d = Vertex(i, j + 1);
                var middle = vertices.Count;
                if (diagonals == Diagonals.Crossed)
                {
                    vertices.Add((vertices[a] + vertices[c]) / 2);
                    triangles.AddRange((a, b, middle), (b, c, middle), (c, d, middle), (d, a, middle));
                }
                else if (diagonals == Diagonals.Parallel || (i + j) % 2 == 0)
                {
                    triangles.AddRange((a, b, c), (a, c, d));
                }
                else
                {
                    triangles.AddRange((a, b, d), (b, c, d));
                }
            }
        }

        return AllowingOverlap(vertices, triangles)
            .WithBoundary(names[0], Enumerable.Range(0, rows).Select(j => (Vertex(0, j), Vertex(0, j + 1))))
            .WithBoundary(names[1], Enumerable.Range(0, rows).Select(j => (Vertex(columns, j), Vertex(columns, j + 1))))
            .WithBoundary(names[2], Enumerable.Range(0, columns).Select(i => (Vertex(i, 0), Vertex(i + 1, 0))))
            .WithBoundary(names[3], Enumerable.Range(0, columns).Select(i => (Vertex(i, rows), Vertex(i + 1, rows))));

        int Vertex(int i, int j) => j * xs.Length + i;
    }
}
