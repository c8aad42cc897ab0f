namespace Gallery;

/// <summary>Kovasznay's steady flow behind a grid, by the stream function with an interior penalty.</summary>
public static class NavierStokes
{
    private const int Degree = 4;
    private const double Reynolds = 40;

    private static readonly double Decay = Reynolds / 2 - double.Hypot(Reynolds / 2, double.Tau);

    /// <summary>The L2 distance from Kovasznay's stream function.</summary>
    public static double Error(int cells)
    {
        var mesh = Mesh.Rectangle((-0.5, -0.5), (1, 1.5), cells, cells);
        var space = FunctionSpace.Continuous(mesh, Degree);
        var walls = new Constraints(space);
        foreach (var side in mesh.BoundaryNames)
            walls.Fix(side, Exact);
        var form = new NonlinearForm
        {
            Cells = InCell,
            InteriorFacets = OnFacet,
            BoundaryFacets = OnFacet,
        };
        using var newton = new NewtonSolver(space, walls);
        var flow = newton.Solve(form, guess: Field.Interpolate(space, point => point.Y));
        return Math.Sqrt(mesh.Integrate(degree: 12, point => Math.Pow(flow.Value(point) - Exact(point.Position), 2)));
    }

    // The test functions are divergence free, so the pressure drops out.
    private static void InCell(CellPoint point, UnknownField u, ResidualTerms residual)
    {
        var hessian = point.Hessian;
        var velocity = new ShapeVector(point.Gradient.Y, -point.Gradient.X);
        var gradient = new ShapeTensor(hessian.XY, hessian.YY, -hessian.XX, -hessian.XY);
        var shear = u[gradient];
        residual.Add(1 / Reynolds * shear, gradient);
        residual.Add(shear * u[velocity], velocity);
    }

    private static void OnFacet(FacetPoint facet, UnknownField u, ResidualTerms residual)
    {
        var jump = facet.Jump.NormalDerivative;
        var stress = (facet.Average.Hessian * facet.Normal).Dot(facet.Normal);
        var penalty = 2 * Degree * Degree * facet.Length / Math.Min(facet.Here.CellArea, facet.There.CellArea);
        var slip = u[jump] - (facet.IsBoundary ? ExactGradient(facet.Position).Dot(facet.Normal) : 0);
        residual.Add(slip / Reynolds, penalty * jump - stress);
        residual.Add(-u[stress] / Reynolds, jump);
    }

    private static double Exact(Vector2D at) => at.Y - Math.Exp(Decay * at.X) * double.SinPi(2 * at.Y) / double.Tau;

    private static Vector2D ExactGradient(Vector2D at) =>
        new(Decay * (Exact(at) - at.Y), 1 - Math.Exp(Decay * at.X) * double.CosPi(2 * at.Y));
}
