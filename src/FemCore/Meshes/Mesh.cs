namespace FemCore;

/// <summary>
/// Triangles in the plane, with named boundaries and regions. Every cell is counter-clockwise.
/// Immutable and safe to share between threads: the methods that start with <c>With</c> return a new mesh.
/// </summary>
public sealed partial class Mesh
{
    // Boundaries hold half-edges, not facets, so that pairing periodic sides leaves them as they are.
    private readonly NamedSets boundaryHalfEdges;
    private readonly NamedSets boundaryFacets;
    private readonly NamedSets regions;
    private readonly Lazy<CellTree> tree;

    /// <summary>Makes a mesh of straight cells, which may come in either orientation.</summary>
    /// <param name="vertices">The positions.</param>
    /// <param name="triangles">Three indices into <paramref name="vertices"/> for each cell.</param>
    /// <exception cref="InvalidCellException">A cell has no area, names no vertex, or overlaps another.</exception>
    public Mesh(IEnumerable<Vector2D> vertices, IEnumerable<(int A, int B, int C)> triangles)
        : this(Connect(vertices, triangles), new NamedSets("boundary"), new NamedSets("region"), [])
    {
        if (Overlap.Find(this) is { } overlap)
            throw overlap;
    }

    private Mesh(
        (Topology Topology, Geometry Geometry) cells,
        NamedSets boundaries,
        NamedSets regions,
        (string, string)[] periodicSides,
        NamedSets? boundaryFacets = null
    )
    {
        Topology = cells.Topology;
        Geometry = cells.Geometry;
        boundaryHalfEdges = boundaries;
        this.regions = regions;
        this.boundaryFacets = boundaryFacets
            ?? boundaries.Map(halfEdges => halfEdges.Select(halfEdge => Topology.FacetOfHalfEdge[halfEdge]));
        tree = new(() => new CellTree(Geometry, Topology));

        Vertices = Geometry.Vertices.AsReadOnly();
        CellAreas = Geometry.Areas.AsReadOnly();
        PeriodicSides = periodicSides.AsReadOnly();
        Area = Geometry.Areas.Sum();
        var corners = Topology.Corners;
        Cells = new ComputedList<(int, int, int)>(corners.Length / 3, cell =>
            (corners[3 * cell], corners[3 * cell + 1], corners[3 * cell + 2])
        );
        Facets = new ComputedList<Facet>(Topology.HalfEdgeOfFacet.Length, facet =>
        {
            var halfEdge = Topology.HalfEdgeOfFacet[facet];
            var twin = Topology.Twins[halfEdge];
            return new Facet(
                SideOf(halfEdge),
                twin < 0 ? null : SideOf(twin),
                corners[halfEdge],
                Topology.End(halfEdge)
            );
        });
    }

    /// <summary>The positions of the vertices.</summary>
    public IReadOnlyList<Vector2D> Vertices { get; }

    /// <summary>The vertices of each cell, counter-clockwise.</summary>
    public IReadOnlyList<(int A, int B, int C)> Cells { get; }

    /// <summary>The edges, inner ones and those on the boundary. A periodic seam is inner.</summary>
    public IReadOnlyList<Facet> Facets { get; }

    /// <summary>The area of each cell.</summary>
    public IReadOnlyList<double> CellAreas { get; }

    /// <summary>The area of all cells.</summary>
    public double Area { get; }

    /// <summary>The degree of the map from the reference triangle to the cells: 1 if they are straight.</summary>
    public int GeometryOrder => Geometry.Element.Degree;

    /// <summary>The number of holes, which is counted on each call.</summary>
    public int Holes => Topology.CountHoles();

    /// <summary>For each cell, the number of the connected piece of the mesh that it is in, from 0.</summary>
    public IReadOnlyList<int> CellPieces => Topology.Pieces.AsReadOnly();

    /// <summary>The names of the sets of facets. Such a set may also lie inside the mesh.</summary>
    public IReadOnlyList<string> BoundaryNames => boundaryHalfEdges.Names;

    /// <summary>The names of the sets of cells.</summary>
    public IReadOnlyList<string> RegionNames => regions.Names;

    /// <summary>The pairs of boundaries that are joined.</summary>
    public IReadOnlyList<(string First, string Second)> PeriodicSides { get; }

    internal Topology Topology { get; }

    internal Geometry Geometry { get; }

    internal CellTree Tree => tree.Value;

    /// <summary>The indices of the facets that have a cell on one side only, in rising order.</summary>
    internal int[] OuterFacets => Topology.OuterFacets;

    /// <summary>
    /// Makes a mesh as the constructor does, but lets cells that share no edge lie over each other, as a Gmsh file's
    /// may.
    /// </summary>
    /// <param name="vertices">The positions.</param>
    /// <param name="triangles">Three indices into <paramref name="vertices"/> for each cell.</param>
    /// <exception cref="InvalidCellException">A cell has no area, names no vertex, or overlaps a neighbour.</exception>
    public static Mesh AllowingOverlap(IEnumerable<Vector2D> vertices, IEnumerable<(int A, int B, int C)> triangles) =>
        new(Connect(vertices, triangles), new NamedSets("boundary"), new NamedSets("region"), []);

    /// <summary>The index of the facet on a side of a cell.</summary>
    public int FacetOn(CellSide side) => Topology.FacetOfHalfEdge[3 * side.Cell + side.Side];

    /// <summary>The indices of a boundary's facets, in rising order.</summary>
    /// <exception cref="ArgumentException">The name is unknown; the message lists the known ones.</exception>
    public IReadOnlyList<int> BoundaryFacets(string name) => boundaryFacets[name].AsReadOnly();

    /// <summary>
    /// A boundary's edges as pairs of vertices, as
    /// <see cref="WithBoundary(string, IEnumerable{ValueTuple{int, int}})"/> takes them.
    /// </summary>
    public IReadOnlyList<(int Start, int End)> BoundaryEdges(string name) =>
        [.. boundaryHalfEdges[name].Select(halfEdge => (Topology.Corners[halfEdge], Topology.End(halfEdge)))];

    /// <summary>The indices of a region's cells, in rising order.</summary>
    /// <exception cref="ArgumentException">The name is unknown; the message lists the known ones.</exception>
    public IReadOnlyList<int> RegionCells(string name) => regions[name].AsReadOnly();

    /// <summary>The position of a place in a cell.</summary>
    public Vector2D Position(Location location) => Geometry.Position(location);

    /// <summary>The derivative of the position with respect to the reference coordinates.</summary>
    public Tensor2D Jacobian(Location location) => Geometry.Jacobian(location);

    /// <summary>Makes a mesh of arrays without copying them. There are three corners for each cell.</summary>
    internal static Mesh Adopt(Vector2D[] vertices, int[] corners) =>
        new(Connect(vertices, corners), new NamedSets("boundary"), new NamedSets("region"), []);

    /// <summary>Those of <see cref="BoundaryFacets"/>, which must not be changed.</summary>
    internal int[] FacetsNamed(string name) => boundaryFacets[name];

    internal bool IsOnBoundary(int facet, string name) => Array.BinarySearch(boundaryFacets[name], facet) >= 0;

    internal bool IsInRegion(int cell, string name) =>
        Source is { } source && !RegionNames.Contains(name)
            ? source.Parent.IsInRegion(source.Cells[cell], name)
            : Array.BinarySearch(regions[name], cell) >= 0;

    private static int[] Flatten((int A, int B, int C)[] triangles)
    {
        if (triangles.Length == 0)
            throw new ArgumentException("A mesh needs at least one triangle.", nameof(triangles));
        var corners = new int[Capacity.RequireIndices(3.0 * triangles.Length, "The mesh")];
        for (var cell = 0; cell < triangles.Length; cell++)
            (corners[3 * cell], corners[3 * cell + 1], corners[3 * cell + 2]) = triangles[cell];
        return corners;
    }

    private static (Topology, Geometry) Connect(
        IEnumerable<Vector2D> vertices,
        IEnumerable<(int A, int B, int C)> triangles
    ) => Capacity.Attempt("The mesh", () => Connect([.. vertices], Flatten([.. triangles])));

    private static (Topology, Geometry) Connect(Vector2D[] vertices, int[] corners)
    {
        Parallelism.ForEach(corners.Length / 3, 1 << 14, cell =>
        {
            if (IsClockwise(cell, vertices, corners[3 * cell], corners[3 * cell + 1], corners[3 * cell + 2]))
                (corners[3 * cell + 1], corners[3 * cell + 2]) = (corners[3 * cell + 2], corners[3 * cell + 1]);
        });
        return (new Topology(corners, vertices.Length), new Geometry(vertices, corners));
    }

    /// <summary>Refuses a cell that has no orientation.</summary>
    private static bool IsClockwise(int cell, Vector2D[] vertices, int a, int b, int c)
    {
        if ((uint)a >= vertices.Length || (uint)b >= vertices.Length || (uint)c >= vertices.Length)
            throw new InvalidCellException(
                cell,
                Invariant($"has the vertices {a}, {b} and {c}, but only 0 to {vertices.Length - 1} exist")
            );
        var first = vertices[b] - vertices[a];
        var second = vertices[c] - vertices[a];
        var twiceArea = first.Cross(second);
        var size = Math.Sqrt(first.LengthSquared + second.LengthSquared);
        if (!double.IsFinite(twiceArea + size))
            throw new InvalidCellException(
                cell,
                $"has a vertex that is not finite, among {vertices[a]}, {vertices[b]} and {vertices[c]}"
            );
        if (!(Math.Abs(twiceArea) > size * (1e-13 * size + 4e-16 * vertices[a].Length)))
            throw new InvalidCellException(
                cell,
                $"has zero area: its vertices {vertices[a]}, {vertices[b]} and {vertices[c]} lie on a line"
            );
        return twiceArea < 0;
    }
}
