namespace StreamFunction;

/// <summary>
/// The constraints on a stream function. Each wall has one unknown constant, unless a prescribed flux links it to
/// another's. In each piece of the mesh, the stream function is zero on the axis of symmetry, or else at the lowest
/// node of any wall. The dofs are those of the stream function over the section's weight.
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

        Origins = [.. Enumerable.Range(0, boundary.PieceCount).Select(FindOrigin)];
        foreach (var origin in Origins)
            Constraints.Fix(origin, 0);
        foreach (var group in Enumerable.Range(0, walls.Length).GroupBy(wall => groups[wall]))
            Tie([.. group]);
    }

    public Constraints Constraints { get; }

    /// <summary>For each piece, the dof at which the stream function is zero.</summary>
    public int[] Origins { get; }

    private Vector2D[] Positions => Constraints.Space.Positions;

    private int FindOrigin(int piece)
    {
        // Nodes within this share of the mesh are equally low.
        const double Level = 1e-9;
        Wall[] own = [.. walls.Where(wall => wall.Piece == piece)];
        if (own.Count(wall => wall.TouchesAxis) > 1)
            throw new ArgumentException(
                "Open boundaries cut the axis in two. Fluid could enter through one and leave through the other, "
                    + "and then the stream function is not zero all along the axis."
            );
        if (Array.Find(own, wall => wall.TouchesAxis) is { } axial)
            return axial.Values.Keys.First(dof => boundary.Kinematics.IsOnAxis(Positions[dof]));

        int[] dofs =
            own.Length > 0
                ? [.. own.SelectMany(wall => wall.Values.Keys)]
                :
                [
                    .. boundary
                        .Facets.Where(facet => boundary.PieceOf(facet) == piece)
                        .Select(facet => Constraints.Space.FacetDofs(facet)[0]),
                ];
        var positions = Positions;
        var lowest = dofs.Min(dof => positions[dof].Y) + Level * Math.Sqrt(boundary.Mesh.Area);
        return Array.FindAll(dofs, dof => positions[dof].Y <= lowest).MinBy(dof => positions[dof].X);
    }

    private void Tie(int[] group)
    {
        var origin = Origins[walls[group[0]].Piece];
        var master = group.Any(wall => walls[wall].Values.ContainsKey(origin))
            ? origin
            : group.Min(wall => walls[wall].Values.Keys.Min());
        var home = group.First(wall => walls[wall].Values.ContainsKey(master));
        var level = walls[home].Values[master] + offsets[home];
        foreach (var wall in group)
        {
            foreach (var (dof, value) in walls[wall].Values)
            {
                if (dof != master)
                    Tie(dof, master, value + offsets[wall] - level);
            }
        }
    }

    private void Tie(int dof, int master, double difference)
    {
        var kinematics = boundary.Kinematics;
        var weight = kinematics.Weight(Positions[dof]);
        if (kinematics.IsOnAxis(Positions[dof]))
            Constraints.Fix(dof, 0);
        else
            Constraints.Tie(dof, master, difference / weight, kinematics.Weight(Positions[master]) / weight);
    }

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
        return wall >= 0 && facets.All(facet => !boundary[facet].LetsFluidThrough)
            ? (wall, walls[wall].Values[Constraints.Space.FacetDofs(facets[0])[0]])
            : throw new ArgumentException(
                $"A flux needs a single wall with no flow through it on each side, and '{name}' is not one."
            );
    }
}
