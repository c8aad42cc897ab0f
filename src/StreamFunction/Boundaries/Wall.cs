namespace StreamFunction;

/// <summary>
/// A connected stretch of boundary with a known normal velocity, along which the stream function is known up to a
/// constant.
/// </summary>
internal sealed class Wall
{
    // A smaller imbalance is the error of the geometry or the quadrature, and is spread over the inlets and outlets.
    private const double LargestImbalance = 1e-4;

    // The round-off of a flow that runs along the wall, as a share of its speed.
    private const double RoundOff = 1e-9;

    private readonly Boundary boundary;
    private readonly List<Node> nodes;

    private Wall(Boundary boundary, FunctionSpace space, int[] facets, bool isClosed)
    {
        this.boundary = boundary;

        // A closed wall starts on the axis, if it touches it.
        var first = isClosed ? Math.Max(0, Array.FindIndex(facets, facet => IsOnAxis(space.FacetDofs(facet)[0]))) : 0;
        Facets = [.. facets[first..], .. facets[..first]];
        Piece = boundary.PieceOf(facets[0]);
        nodes = Integrate(space);

        // The stream function has one value all along the axis, and comes back to its start around a closed wall.
        int[] onAxis = boundary.Kinematics.IsAxisymmetric
            ? [.. Enumerable.Range(0, nodes.Count).Where(index => IsOnAxis(nodes[index].Dof))]
            : [];
        TouchesAxis = onAxis.Length > 0;
        int[] level =
            TouchesAxis ? onAxis
            : isClosed ? [0, nodes.Count - 1]
            : [0];
        var values = nodes.ConvertAll(node => node.Net - nodes[level[0]].Net);
        foreach (var (start, end) in level.Zip(level.Skip(1)))
        {
            var excess = Excess(nodes[start], nodes[end]);
            for (var index = start; index <= end; index++)
                values[index] =
                    nodes[index].Net - nodes[start].Net - excess * (nodes[index].Gross - nodes[start].Gross);
        }
        for (var index = level[^1]; index < nodes.Count; index++)
            values[index] = nodes[index].Net - nodes[level[^1]].Net;
        Values = new Dictionary<int, double>(nodes.Count);
        for (var index = 0; index < nodes.Count - (isClosed ? 1 : 0); index++)
            Values.Add(nodes[index].Dof, values[index]);

        bool IsOnAxis(int dof) =>
            boundary.Kinematics.IsAxisymmetric && boundary.Kinematics.IsOnAxis(space.DofPositions[dof]);
    }

    public int[] Facets { get; }

    public int Piece { get; }

    public bool TouchesAxis { get; }

    /// <summary>
    /// The mass that flows out between the axis, or else the start of the wall, and each of its dofs.
    /// </summary>
    public Dictionary<int, double> Values { get; }

    public static IEnumerable<Wall> FindAll(Boundary boundary, FunctionSpace space)
    {
        foreach (var loop in boundary.Loops)
        {
            var opening = Array.FindIndex(loop, facet => !boundary[facet].IsWall);
            if (opening < 0)
                yield return new Wall(boundary, space, loop, isClosed: true);
            var stretch = new List<int>();
            for (var step = 1; opening >= 0 && step <= loop.Length; step++)
            {
                var facet = loop[(opening + step) % loop.Length];
                if (boundary[facet].IsWall)
                {
                    stretch.Add(facet);
                }
                else if (stretch.Count > 0)
                {
                    yield return new Wall(boundary, space, [.. stretch], isClosed: false);
                    stretch.Clear();
                }
            }
        }
    }

    private List<Node> Integrate(FunctionSpace space)
    {
        var fractions = Array.ConvertAll(space.Element.SideNodes(0).ToArray(), node => space.Element.Nodes[node].X);
        List<Node> found = [new Node(space.FacetDofs(Facets[0])[0], Net: 0, Gross: 0, Speed: 0)];
        foreach (var facet in Facets)
        {
            var dofs = space.FacetDofs(facet);
            for (var node = 1; node < dofs.Count; node++)
            {
                var (flow, speed) = boundary[facet].LetsFluidThrough
                    ? new OutflowIntegral(boundary, facet).Between(fractions[node - 1], fractions[node])
                    : (0, 0);
                found.Add(
                    new Node(
                        dofs[node],
                        found[^1].Net + flow,
                        found[^1].Gross + Math.Abs(flow),
                        found[^1].Speed + speed
                    )
                );
            }
        }
        return found;
    }

    /// <summary>The share of the flow between two nodes by which it fails to balance.</summary>
    private double Excess(Node start, Node end)
    {
        var net = end.Net - start.Net;
        var gross = end.Gross - start.Gross;
        if (Math.Abs(net) <= LargestImbalance * gross + RoundOff * (end.Speed - start.Speed))
            return gross > 0 ? net / gross : 0;

        var through = boundary.Describe(Facets.Where(facet => boundary[facet].LetsFluidThrough));
        var what = (net < 0 ? "inflow" : "outflow") + (boundary.Kinematics.TrialFactor is null ? "" : " of mass");
        throw new ArgumentException(
            Invariant($"There is a net {what} of {Math.Abs(net):G6} through {through}, ")
                + (TouchesAxis ? "between two points of the axis. " : "on a closed wall. ")
                + "The flow in and out must balance on each, or part of it must be open. "
                + "A jet that is far narrower than a facet may have been missed."
        );
    }

    /// <summary>The integrals of ρ u·n, of its magnitude and of ρ |u|, from the start of the wall.</summary>
    private readonly record struct Node(int Dof, double Net, double Gross, double Speed);
}
