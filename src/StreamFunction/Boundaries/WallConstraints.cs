namespace StreamFunction;

/// <summary>
/// The constraints on a stream function. Each wall has one unknown constant, unless a prescribed flux links it to
/// another's. In each piece of the mesh, the stream function is zero at the lowest node of any wall.
/// </summary>
internal sealed class WallConstraints
{
    private readonly Boundary boundary;
    private readonly Wall[] walls;

    // Walls that fluxes link form a group, in which their constants differ by known offsets.
    private readonly int[] groups;
    private readonly double[] offsets;

    public WallConstraints(Boundary boundary, FunctionSpace space)
    {
        this.boundary = boundary;
        Constraints = new Constraints(space);
        walls = [.. Wall.FindAll(boundary, space)];
        groups = [.. Enumerable.Range(0, walls.Length)];
        offsets = new double[walls.Length];
        foreach (var flux in boundary.Fluxes)
            Link(flux);

        var positions = space.DofPositions;
        Origins = new int[boundary.PieceCount];
        for (var piece = 0; piece < Origins.Length; piece++)
        {
            var dofs = walls.Where(wall => wall.Piece == piece).SelectMany(wall => wall.Values.Keys).ToArray();
            dofs =
                dofs.Length > 0
                    ? dofs
                    :
                    [
                        .. boundary
                            .Facets.Where(facet => boundary.PieceOf(facet) == piece)
                            .Select(facet => space.FacetDofs(facet)[0]),
                    ];
            var lowest = dofs.Min(dof => positions[dof].Y);
            var height = 1e-9 * Math.Sqrt(boundary.Mesh.Area);
            Constraints.Fix(
                Origins[piece] = dofs.Where(dof => positions[dof].Y <= lowest + height).MinBy(dof => positions[dof].X),
                0
            );
        }

        foreach (var group in Enumerable.Range(0, walls.Length).GroupBy(wall => groups[wall]))
        {
            var values = group
                .SelectMany(wall => walls[wall].Values.Select(node => (node.Key, node.Value + offsets[wall])))
                .ToDictionary();
            var origin = Origins[walls[group.Key].Piece];
            var master = values.ContainsKey(origin) ? origin : values.Keys.Min();
            foreach (var (dof, value) in values.Where(node => node.Key != master))
                Constraints.Tie(dof, master, value - values[master]);
        }
    }

    public Constraints Constraints { get; }

    /// <summary>For each piece, the dof at which the stream function is zero.</summary>
    public int[] Origins { get; }

    private void Link(PrescribedFlux flux)
    {
        var from = Find(flux.From);
        var to = Find(flux.To);
        if (groups[from.Wall] == groups[to.Wall] || walls[from.Wall].Piece != walls[to.Wall].Piece)
            throw new ArgumentException(
                $"The flux between '{flux.From}' and '{flux.To}' cannot be prescribed: "
                    + "it is already determined, or no fluid lies between them."
            );
        var moved = groups[to.Wall];
        var shift = from.Value + offsets[from.Wall] + flux.Flux - to.Value - offsets[to.Wall];
        foreach (var wall in Enumerable.Range(0, walls.Length).Where(wall => groups[wall] == moved))
        {
            groups[wall] = groups[from.Wall];
            offsets[wall] += shift;
        }
    }

    private (int Wall, double Value) Find(string name)
    {
        var facets = boundary.Mesh.BoundaryFacets(name);
        var wall = Array.FindIndex(walls, candidate => facets.Count > 0 && !facets.Except(candidate.Facets).Any());
        return wall >= 0 && facets.All(facet => boundary[facet].Kind != BoundaryKind.Velocity)
            ? (wall, walls[wall].Values[Constraints.Space.FacetDofs(facets[0])[0]])
            : throw new ArgumentException(
                $"A flux needs a single wall with no flow through it on each side, and '{name}' is not one."
            );
    }
}
