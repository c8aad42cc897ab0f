namespace StreamFunction;

/// <summary>
/// A connected stretch of boundary with a known normal velocity, along which the stream function is known up to a
/// constant.
/// </summary>
internal sealed class Wall
{
    // A smaller imbalance is the error of the geometry or the quadrature, and is spread over the inlets and outlets.
    private const double LargestImbalance = 1e-4;

    private Wall(Boundary boundary, FunctionSpace space, int[] facets, bool isClosed)
    {
        Facets = facets;
        Piece = boundary.PieceOf(facets[0]);
        var fractions = LagrangeElement
            .OfDegree(space.Degree)
            .Nodes.Where(node => Math.Abs(node.Y) < 1e-12)
            .Select(node => node.X)
            .Order()
            .ToArray();
        var nodes = new List<(int Dof, double Net, double Gross)> { (space.FacetDofs(facets[0])[0], 0, 0) };
        var speed = 0.0;
        foreach (var facet in facets)
        {
            var dofs = space.FacetDofs(facet);
            for (var node = 1; node < dofs.Count; node++)
            {
                var (flow, size) =
                    boundary[facet].Kind == BoundaryKind.Velocity
                        ? new OutflowIntegral(boundary, facet).Between(fractions[node - 1], fractions[node])
                        : (0, 0);
                nodes.Add((dofs[node], nodes[^1].Net + flow, nodes[^1].Gross + Math.Abs(flow)));
                speed += size;
            }
        }

        var (_, net, gross) = nodes[^1];
        if (isClosed && Math.Abs(net) > LargestImbalance * gross + 1e-9 * speed)
        {
            var through = boundary.Describe(facets.Where(facet => boundary[facet].Kind == BoundaryKind.Velocity));
            throw new ArgumentException(
                Invariant($"There is a net {(net < 0 ? "inflow" : "outflow")} of {Math.Abs(net):G6} through ")
                    + Invariant($"{through}, on a closed wall. ")
                    + "The flow in and out must balance on each, or part of it must be open. "
                    + "A jet that is far narrower than a facet may have been missed."
            );
        }

        var excess = isClosed && gross > 0 ? net / gross : 0;
        Values = nodes
            .SkipLast(isClosed ? 1 : 0)
            .ToDictionary(node => node.Dof, node => node.Net - excess * node.Gross);
    }

    public int[] Facets { get; }

    public int Piece { get; }

    /// <summary>The integral of u·n from the start of the wall to each of its dofs.</summary>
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
}
