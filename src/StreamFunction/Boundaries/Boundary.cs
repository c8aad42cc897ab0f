using System.Diagnostics.CodeAnalysis;

namespace StreamFunction;

/// <summary>The condition on each boundary facet, and the closed loops that those facets form.</summary>
internal sealed class Boundary
{
    /// <summary>Walls that turn by more than 50° meet in a corner; gentler ones approximate a curve.</summary>
    public const double CosineOfCorner = 0.64;

    // No fluid crosses the axis of symmetry, and it takes no shear.
    private static readonly BoundaryCondition Axis = BoundaryCondition.FreeSlip("the axis");

    private BoundaryCondition?[] conditions;

    /// <summary>
    /// The dofs of <paramref name="nodes"/>, any continuous space, tell which facets meet, across periodic seams too.
    /// </summary>
    public Boundary(
        FunctionSpace nodes,
        Kinematics kinematics,
        IReadOnlyList<BoundaryCondition> given,
        IReadOnlyList<PrescribedFlux> fluxes
    )
    {
        Kinematics = kinematics;
        Mesh = nodes.Mesh;
        Fluxes = fluxes;
        Assign(given);
        Pieces = Mesh.CellPieces;
        PieceCount = Mesh.Topology.Pieces.Max() + 1;
        Loops = Mesh.Topology.Tables.Get(typeof(Boundary), () => FindLoops(nodes).ToArray());
        RequireSingleValuedStreamFunction();
    }

    public Mesh Mesh { get; }

    public Kinematics Kinematics { get; }

    public IReadOnlyList<PrescribedFlux> Fluxes { get; }

    public int[] Facets => Mesh.OuterFacets;

    /// <summary>Facets in the order in which they follow one another, with the fluid on the left.</summary>
    public int[][] Loops { get; }

    public IReadOnlyList<int> Pieces { get; }

    public int PieceCount { get; }

    public bool IsDamped => Array.Exists(Facets, facet => this[facet].IsDamped);

    public bool LetsFluidThrough => Array.Exists(Facets, facet => this[facet].LetsFluidThrough);

    public BoundaryCondition this[int facet] => conditions[facet]!;

    /// <summary>The same boundary with other values of its conditions.</summary>
    public Boundary With(IReadOnlyList<BoundaryCondition> given)
    {
        var changed = (Boundary)MemberwiseClone();
        changed.Assign(given);
        if (Array.FindIndex(Facets, facet => changed[facet].Kind != this[facet].Kind) is >= 0 and var other)
            throw new ArgumentException(
                $"The condition on {this[Facets[other]].Description} may change its values, but not its kind. Go on with "
                    + "another model or solver for that."
            );
        return changed;
    }

    /// <summary>The resistance in the middle of each of the <see cref="Facets"/>.</summary>
    public double[] Resistances() => Mesh.Sample(Facets, degree: 1, facet => this[facet.Facet].ResistanceAt(facet));

    public int PieceOf(int facet) => Mesh.Topology.Pieces[Mesh.Topology.HalfEdgeOfFacet[facet] / 3];

    /// <summary>A facet on which a piece of the mesh is open, if there is one.</summary>
    public int? Opening(int piece) =>
        Facets.Where(facet => !this[facet].IsWall && PieceOf(facet) == piece).Cast<int?>().FirstOrDefault();

    /// <summary>The derivative of the position along a side of a cell.</summary>
    public Vector2D Tangent(CellSide side, double fraction) => Mesh.Geometry.Tangent(side, fraction);

    public string Describe(IEnumerable<int> facets) =>
        string.Join(", ", facets.Select(facet => this[facet].Description).Distinct());

    [MemberNotNull(nameof(conditions))]
    private void Assign(IReadOnlyList<BoundaryCondition> given)
    {
        conditions = new BoundaryCondition[Mesh.Facets.Count];
        BoundaryCondition[] present = [.. given.Select(condition => condition.At(time: 0))];
        foreach (var condition in present)
        {
            foreach (var name in condition.Names)
                Assign(condition, name);
        }

        foreach (var facet in Kinematics.IsAxisymmetric ? Facets : [])
        {
            if (Kinematics.IsOnAxis(Middle(facet)))
                conditions[facet] = Axis;
        }

        var forTheRest = Array.FindAll(present, condition => condition.Names.Length == 0);
        if (forTheRest.Length > 1)
            throw new ArgumentException("The remaining boundary has two conditions: only one may come without names.");
        foreach (var facet in Facets)
            conditions[facet] ??= forTheRest is [var rest]
                ? rest
                : throw new ArgumentException(DescribeMissingConditions(facet));
    }

    private void Assign(BoundaryCondition condition, string name)
    {
        foreach (var facet in Mesh.FacetsNamed(name))
        {
            if (!Mesh.Topology.IsOuter(facet))
                throw new ArgumentException(
                    $"'{name}' cannot have a boundary condition: "
                        + $"at {Middle(facet)} it lies inside the mesh, or on a periodic seam."
                );
            if (conditions[facet] is { } earlier && earlier != condition)
                throw new ArgumentException(DescribeOverlap(facet, name, earlier));
            conditions[facet] = condition;
        }
    }

    private string DescribeOverlap(int facet, string name, BoundaryCondition earlier)
    {
        var other = earlier.Names.Last(own => Mesh.IsOnBoundary(facet, own));
        return $"The boundary '{name}' has two conditions"
            + (other == name ? "." : $": at {Middle(facet)} it overlaps '{other}'.");
    }

    private string DescribeMissingConditions(int example) =>
        Mesh
            .BoundaryNames.Where(name =>
                Mesh.BoundaryFacets(name).Any(facet => Mesh.Facets[facet].IsBoundary && conditions[facet] is null)
            )
            .ToArray() switch
        {
            [] => $"The boundary at {Middle(example)} has no name and no condition. "
                + "Name it with Mesh.WithBoundary, or add a condition without names.",
            [var name] => $"The boundary '{name}' has no condition.",
            var names => $"The boundaries '{string.Join("', '", names)}' have no condition.",
        };

    private Vector2D Middle(int facet) => Mesh.Position(Mesh.Facets[facet].Here.At(0.5));

    private IEnumerable<int[]> FindLoops(FunctionSpace nodes)
    {
        var byStart = new Dictionary<int, int>();
        foreach (var facet in Facets.Where(facet => !byStart.TryAdd(nodes.FacetDofs(facet)[0], facet)))
            throw new ArgumentException(
                $"The boundary touches itself at {Mesh.Vertices[Mesh.Facets[facet].Start]}. "
                    + "Leave a gap there, or a cell's width of fluid."
            );
        foreach (var first in Facets)
        {
            var loop = new List<int>();
            for (
                var node = nodes.FacetDofs(first)[0];
                byStart.Remove(node, out var facet);
                node = nodes.FacetDofs(facet)[^1]
            )
                loop.Add(facet);
            if (loop.Count > 0)
                yield return [.. loop];
        }
    }

    private void RequireSingleValuedStreamFunction()
    {
        if (Mesh.PeriodicSides.Count > 1 && Loops.All(IsHole))
        {
            var sides = string.Join(" and ", Mesh.PeriodicSides.Select(pair => $"'{pair.First}' with '{pair.Second}'"));
            throw new ArgumentException(
                $"A doubly periodic domain, which joins {sides}, has no single-valued stream function."
            );
        }

        // The one loop of a mesh without holes or seams may be open anywhere.
        if (Loops.Length == 1 && Mesh.PeriodicSides.Count == 0)
            return;

        foreach (
            var piece in Loops.Where(loop => loop.Any(facet => !this[facet].IsWall)).GroupBy(loop => PieceOf(loop[0]))
        )
        {
            var open = Describe(
                piece
                    .Where(loop => IsHole(loop) || !piece.Any(IsHole))
                    .SelectMany(loop => loop)
                    .Where(facet => !this[facet].IsWall)
            );
            if (piece.Any(IsHole))
                throw new ArgumentException(
                    $"The open boundary {open} lies on a hole. Fluid could leave through it, "
                        + "and then the stream function is not single-valued."
                );
            if (piece.Count() > 1)
                throw new ArgumentException(
                    $"The open boundaries {open} let fluid cross a periodic domain, "
                        + "and then the stream function is not single-valued."
                );
        }
    }

    /// <summary>Whether a loop closes without crossing a seam, and runs clockwise.</summary>
    private bool IsHole(int[] loop)
    {
        Facet[] facets = [.. loop.Select(facet => Mesh.Facets[facet])];
        var origin = Mesh.Vertices[facets[0].Start];
        return facets.Index().All(entry => entry.Item.End == facets[(entry.Index + 1) % facets.Length].Start)
            && facets.Sum(facet => (Mesh.Vertices[facet.Start] - origin).Cross(Mesh.Vertices[facet.End] - origin)) < 0;
    }
}
