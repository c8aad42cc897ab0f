namespace StreamFunction;

/// <summary>
/// The boundary conditions on the nodes of a velocity whose components are the first two of a product space.
/// </summary>
internal static class VelocityConstraints
{
    public static Constraints Create(Boundary boundary, FunctionSpace space)
    {
        var constraints = new Constraints(space);
        var nodes = space.Components[0];

        // With the normal ∫ N n ds at each node, no fluid leaks through a curved free-slip wall (Engelman, Sani and
        // Gresho, 1982).
        var normals = new Assembler(space).AssembleResidual(
            new Form()
            {
                BoundaryFacets = (facet, local) =>
                    local.AddLoad(
                        boundary[facet.Facet].IsWall ? facet.Normal : default,
                        new ShapeVector(facet.Here[0].Value, facet.Here[1].Value)
                    ),
            }
        );
        var contacts =
            from facet in boundary.Facets
            where boundary[facet].IsWall
            from node in nodes.FacetDofs(facet).Index()
            let tangent = boundary.Tangent(boundary.Mesh.Facets[facet].Here, (double)node.Index / nodes.Degree)
            group (Condition: boundary[facet], Tangent: tangent / tangent.Length) by node.Item;
        foreach (var group in contacts)
        {
            var x = group.Key;
            var y = nodes.DofCount + group.Key;
            var position = nodes.DofPositions[group.Key];
            var walls = group.OrderBy(contact => contact.Condition.Kind).ToArray();
            var first = walls[0];
            var last = walls[^1];
            var normal = new Vector2D(normals[x], normals[y]);
            if (first.Tangent.Dot(last.Tangent) < Boundary.CosineOfCorner)
                Fix(AtCorner(first, last, position));
            else if (first.Condition.Kind == BoundaryKind.Sliding)
                Fix(
                    first.Condition.VelocityAt(position).Dot(normal.Perpendicular())
                        / normal.LengthSquared
                        * normal.Perpendicular()
                );
            else if (first.Condition.HoldsTangentialVelocity)
                Fix(first.Condition.VelocityAt(position));
            else if (Math.Abs(normal.X) > Math.Abs(normal.Y))
                constraints.Tie(x, y, weight: -normal.Y / normal.X);
            else
                constraints.Tie(y, x, weight: -normal.X / normal.Y);

            void Fix(Vector2D velocity) => constraints.Fix(x, velocity.X).Fix(y, velocity.Y);
        }

        return constraints;
    }

    /// <summary>The velocity that has the right normal part on both walls, so that a corner does not leak.</summary>
    private static Vector2D AtCorner(
        (BoundaryCondition Condition, Vector2D Tangent) first,
        (BoundaryCondition Condition, Vector2D Tangent) second,
        Vector2D position
    )
    {
        var turn = first.Tangent.Cross(second.Tangent);
        return Math.Abs(turn) < 1e-6
            ? default
            : (Outflow(second) * first.Tangent - Outflow(first) * second.Tangent) / turn;

        double Outflow((BoundaryCondition Condition, Vector2D Tangent) wall) =>
            wall.Condition.Kind == BoundaryKind.Velocity ? wall.Condition.VelocityAt(position).Cross(wall.Tangent) : 0;
    }
}
