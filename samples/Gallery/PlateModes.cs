namespace Gallery;

/// <summary>The vibrations of a simply supported plate with straight edges, ∇⁴w = λw.</summary>
public static class PlateModes
{
    /// <summary>The modes nearest to a shift, which are the lowest if it lies below them all.</summary>
    public static IReadOnlyList<Eigenpair> Lowest(
        Mesh mesh,
        int degree,
        int count,
        double shift = 0,
        LinearSolver? solver = null
    )
    {
        var space = FunctionSpace.Continuous(mesh, degree);
        var supports = new Constraints(space);
        foreach (var side in mesh.BoundaryNames)
            supports.Fix(side, _ => 0);

        // The edge is free to turn, so it has no facet term.
        var bending = new Form
        {
            Kind = MatrixKind.SymmetricPositiveDefinite,
            Cells = (point, local) => local.Add(1, point.Hessian, point.Hessian),
            InteriorFacets = (facet, local) =>
            {
                var jump = facet.Jump.NormalDerivative;
                var penalty = 2 * degree * degree * facet.Length / Math.Min(facet.Here.CellArea, facet.There.CellArea);
                local.AddSymmetric(-1, jump, (facet.Average.Hessian * facet.Normal).Dot(facet.Normal));
                local.Add(penalty, jump, jump);
            },
        };
        var inertia = new Form
        {
            Kind = MatrixKind.SymmetricPositiveDefinite,
            Cells = (point, local) => local.Add(1, point.Value, point.Value),
        };
        var assembler = new Assembler(space, supports);
        var stiffness = assembler.AssembleMatrix(bending);
        var mass = assembler.AssembleMatrix(inertia);
        return new Eigenproblem(stiffness, mass) { Shift = shift, Solver = solver }.Solve(count);
    }

    /// <summary>Navier's eigenvalues of the plate [0, width] × [0, 1], rising.</summary>
    public static IEnumerable<double> Exact(double width, int count)
    {
        var all =
            from along in Enumerable.Range(1, count)
            from across in Enumerable.Range(1, count)
            select Math.Pow(Math.PI * double.Hypot(along / width, across), 4);
        return all.Order().Take(count);
    }
}
