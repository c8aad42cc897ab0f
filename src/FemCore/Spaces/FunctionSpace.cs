namespace FemCore;

/// <summary>
/// Piecewise polynomials on a mesh, scalar or with several components. A field in it has one coefficient,
/// or degree of freedom (dof), at each node. Immutable.
/// </summary>
public sealed class FunctionSpace
{
    private readonly int[] cellDofs;
    private readonly Lazy<Vector2D[]> positions;
    private ConditionalWeakTable<Mesh, NodeLocations>? locations;

    private FunctionSpace(Mesh mesh, int degree, bool isContinuous)
    {
        ArgumentNullException.ThrowIfNull(mesh);
        Mesh = mesh;
        Element = LagrangeElement.OfDegree(degree);
        IsContinuous = isContinuous;
        Degree = degree;
        DofsPerCell = Element.Count;
        Components = [this];
        Offsets = [0];
        FirstNodes = [0];
        (cellDofs, DofCount) = mesh.Topology.Tables.Get((degree, isContinuous), Number);
        positions = new(() => PositionsIn(mesh.Geometry), LazyThreadSafetyMode.PublicationOnly);

        Numbering Number()
        {
            var what = Invariant($"A space of degree {degree} on {mesh.Cells.Count:N0} cells");
            var entries = Capacity.RequireIndices((double)mesh.Cells.Count * DofsPerCell, what);
            Capacity.RequireMemory(4.0 * entries, what);
            return Capacity.Attempt(what, () =>
                isContinuous ? NumberContinuously(mesh, Element) : new([.. Enumerable.Range(0, entries)], entries)
            );
        }
    }

    private FunctionSpace(FunctionSpace[] components)
    {
        Mesh = components[0].Mesh;
        Components = components.AsReadOnly();
        Offsets = new int[components.Length];
        FirstNodes = new int[components.Length];
        Degree = components.Max(space => space.Degree);
        IsContinuous = components.All(space => space.IsContinuous);
        Element = LagrangeElement.OfDegree(Degree);
        DofsPerCell = components.Sum(space => space.DofsPerCell);
        var what = Invariant($"A product of {components.Length} spaces on {Mesh.Cells.Count:N0} cells");
        var entries = Capacity.RequireIndices((double)Mesh.Cells.Count * DofsPerCell, what);
        Capacity.RequireMemory(4.0 * entries, what);
        cellDofs = Capacity.Attempt(what, () => new int[entries]);
        var local = 0;
        foreach (var (index, component) in components.Index())
        {
            for (var entry = 0; entry < component.cellDofs.Length; entry++)
                cellDofs[entry / component.DofsPerCell * DofsPerCell + local + entry % component.DofsPerCell] =
                    DofCount + component.cellDofs[entry];
            Offsets[index] = DofCount;
            FirstNodes[index] = local;
            DofCount += component.DofCount;
            local += component.DofsPerCell;
        }

        positions = new(
            () => [.. components.SelectMany(component => component.Positions)],
            LazyThreadSafetyMode.PublicationOnly
        );
    }

    /// <summary>The mesh.</summary>
    public Mesh Mesh { get; }

    /// <summary>The polynomial degree; of a product, the highest.</summary>
    public int Degree { get; }

    /// <summary>Whether its fields are continuous across facets.</summary>
    public bool IsContinuous { get; }

    /// <summary>The number of coefficients of a field.</summary>
    public int DofCount { get; }

    /// <summary>
    /// The scalar spaces of a product, whose dofs follow one another in this order. A scalar space lists itself.
    /// </summary>
    public IReadOnlyList<FunctionSpace> Components { get; }

    /// <summary>The position of each dof's node. A dof on a periodic seam has that of one side.</summary>
    public IReadOnlyList<Vector2D> DofPositions => Positions.AsReadOnly();

    internal LagrangeElement Element { get; }

    internal int DofsPerCell { get; }

    /// <summary>The dofs of all cells. Spaces that are numbered alike, as on a mesh that moves, share the array.</summary>
    internal int[] AllCellDofs => cellDofs;

    internal int[] Offsets { get; }

    /// <summary>Where each component starts among the dofs of a cell.</summary>
    internal int[] FirstNodes { get; }

    internal Vector2D[] Positions => positions.Value;

    /// <summary>Continuous Lagrange elements of a degree from 1 to 8.</summary>
    public static FunctionSpace Continuous(Mesh mesh, int degree) =>
        new(mesh, Require.Within(degree, 1, LagrangeElement.MaximumDegree, nameof(degree)), isContinuous: true);

    /// <summary>Discontinuous Lagrange elements of a degree from 0 to 8.</summary>
    public static FunctionSpace Discontinuous(Mesh mesh, int degree) => new(mesh, degree, isContinuous: false);

    /// <summary>The space whose fields have a component in each of the given scalar spaces, all on one mesh.</summary>
    public static FunctionSpace Product(params IEnumerable<FunctionSpace> spaces)
    {
        FunctionSpace[] components = [.. spaces.SelectMany(space => space.Components)];
        return components.Length > 0 && components.All(space => space.Mesh == components[0].Mesh)
            ? components.Length == 1
                ? components[0]
                : new FunctionSpace(components)
            : throw new ArgumentException("A product needs one or more spaces on the same mesh.", nameof(spaces));
    }

    /// <summary>
    /// A cell's dofs in the order of <see cref="LagrangeElement.Nodes"/>, one component after another.
    /// </summary>
    public ReadOnlySpan<int> CellDofs(int cell) => cellDofs.AsSpan(cell * DofsPerCell, DofsPerCell);

    /// <summary>
    /// The dofs of one component on a facet, from its start to its end, as seen from the cell <see cref="Facet.Here"/>.
    /// </summary>
    public IReadOnlyList<int> FacetDofs(int facet, int component = 0)
    {
        var (cell, side) = Mesh.Facets[facet].Here;
        var scalar = Component(component);
        var dofs = scalar.Element.SideNodes(side).ToArray();
        foreach (ref var dof in dofs.AsSpan())
            dof = Offsets[component] + scalar.CellDofs(cell)[dof];
        return dofs;
    }

    /// <summary>The same space, numbered alike, on a mesh to which its own has moved.</summary>
    internal FunctionSpace On(Mesh moved)
    {
        if (Components.Count == 1)
            return new FunctionSpace(moved, Degree, IsContinuous);

        var copies = Components
            .Distinct()
            .ToDictionary(own => own, own => new FunctionSpace(moved, own.Degree, own.IsContinuous));
        return Product(Components.Select(component => copies[component]));
    }

    /// <summary>Where the nodes lie in another mesh. That is kept for as long as both meshes live.</summary>
    internal NodeLocations NodesIn(Mesh other) =>
        (locations ??= []).GetValue(other, source => new NodeLocations(Positions, source));

    internal FunctionSpace Component(int component) =>
        Components[Require.Index(component, Components.Count, nameof(component))];

    /// <summary>For each dof, the first cell that has it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal int[] FirstCells()
    {
        var cells = new int[DofCount];
        for (var cell = Mesh.Cells.Count - 1; cell >= 0; cell--)
        {
            foreach (var dof in CellDofs(cell))
                cells[dof] = cell;
        }

        return cells;
    }

    internal void RequireScalar()
    {
        if (Components.Count > 1)
            throw new InvalidOperationException(
                Invariant($"This needs a scalar field or space, but there are {Components.Count} components. ")
                    + "Choose one of them."
            );
    }

    /// <summary>
    /// Numbers the dofs as the cells first meet them, so that a cell's coefficients lie close in memory.
    /// </summary>
    private static Numbering NumberContinuously(Mesh mesh, LagrangeElement element)
    {
        var topology = mesh.Topology;
        var dofs = new int[mesh.Cells.Count * element.Count];
        var count = 0;
        var perSide = element.Degree - 1;
        var vertexDofs = new int[mesh.Vertices.Count];
        var firstFacetDofs = new int[mesh.Facets.Count];
        Array.Fill(vertexDofs, -1);
        for (var cell = 0; cell < mesh.Cells.Count; cell++)
        {
            var local = dofs.AsSpan(cell * element.Count, element.Count);
            for (var side = 0; side < 3; side++)
            {
                var halfEdge = 3 * cell + side;
                ref var vertexDof = ref vertexDofs[topology.VertexClasses[topology.Corners[halfEdge]]];
                local[side] = vertexDof < 0 ? vertexDof = count++ : vertexDof;
                var facet = topology.FacetOfHalfEdge[halfEdge];
                var isHere = topology.HalfEdgeOfFacet[facet] == halfEdge;
                if (isHere)
                {
                    firstFacetDofs[facet] = count;
                    count += perSide;
                }
                for (var along = 0; along < perSide; along++)
                    local[3 + side * perSide + along] = firstFacetDofs[facet] + (isHere ? along : perSide - 1 - along);
            }

            for (var inner = 3 * element.Degree; inner < local.Length; inner++)
                local[inner] = count++;
        }

        return new Numbering(dofs, count);
    }

    /// <summary>The positions of the nodes if the mesh had another geometry.</summary>
    internal Vector2D[] PositionsIn(Geometry geometry)
    {
        if (Components.Count > 1)
            return [.. Components.SelectMany(component => component.PositionsIn(geometry))];

        var found = new Vector2D[DofCount];
        Vector2D[] nodes = [.. Element.Nodes];
        var cancellationToken = Parallelism.CancellationToken;
        for (var cell = Mesh.Cells.Count - 1; cell >= 0; cell--)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var dofs = CellDofs(cell);
            for (var node = 0; node < dofs.Length; node++)
                found[dofs[node]] =
                    Degree > 0 && node < 3
                        ? geometry.Corner(cell, node)
                        : geometry.Position(new Location(cell, nodes[node]));
        }

        return found;
    }

    private sealed record Numbering(int[] CellDofs, int Count);
}
