using FemCore.Verification;
using static FemCore.Dual;

namespace FemCore.Tests;

public class NonlinearFormTests
{
    private static readonly FunctionSpace Space = FunctionSpace.Continuous(Meshes.Distorted(6), 4);

    [Fact]
    public void The_Jacobian_is_exact_for_products_facets_branches_and_third_derivatives()
    {
        var mesh = Mesh.AnnularSector(1, 2, 1, 2, 2);
        var space = FunctionSpace.Product(FunctionSpace.Discontinuous(mesh, 3), FunctionSpace.Continuous(mesh, 2));
        var form = new NonlinearForm
        {
            Cells = (point, u, residual) =>
            {
                var first = u[point[0].Value];
                residual.Add(Sin(first) * u[point[1].Hessian], point[0].Hessian);
                residual.Add(Exp(u[point[1].Value]) * u[point[0].Gradient], point[1].Gradient);
                if (point.X > 1.2)
                    residual.Add(first * u[point[0].HessianDerivative((1, 2)).Trace], point[1].Value);
            },
            InteriorFacets = OnFacet,
            BoundaryFacets = OnFacet,
        };
        var random = new Random(3);
        var state = new Field(space, [.. Enumerable.Range(0, space.DofCount).Select(_ => random.NextDouble())]);
        var check = () => Verify.Jacobian(form.Residual, form.Jacobian, state);
        check.Should().NotThrow();

        static void OnFacet(FacetPoint facet, UnknownField u, ResidualTerms residual) =>
            residual.Add(
                Pow(u[facet.Jump[0].Value], 3) * Cos(u[facet.Average[1].NormalDerivative]),
                facet.Jump[0].Value
            );
    }

    // −div(exp(u / unit) ∇u) = 0, in any units.
    [Theory]
    [InlineData(1, 1)]
    [InlineData(1e-20, 1e21)]
    [InlineData(1e9, 1e-30)]
    public void Newton_does_not_depend_on_units_and_may_start_at_the_solution(double unit, double conductivity)
    {
        var form = new NonlinearForm
        {
            Cells = (point, u, residual) =>
                residual.Add(conductivity * Exp(u[point.Value] / unit) * u[point.Gradient], point.Gradient),
        };
        using var newton = new NewtonSolver(Space, new Constraints(Space).Fix("left", _ => 0).Fix("right", _ => unit));
        var solution = newton.Solve(form);
        solution.Value((0.5, 0.5)).ShouldBeWithin(1e-6, unit * Math.Log((1 + Math.E) / 2));
        newton.Solve(form, solution).ShouldBeWithin(1e-12, solution);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(30)]
    public void The_line_search_finds_the_zero_of_a_flat_function(double start)
    {
        var form = new NonlinearForm
        {
            Cells = (point, u, residual) =>
                residual.Add(u[point.Value] / Sqrt(1 + Pow(u[point.Value], 2)), point.Value),
        };
        using var newton = new NewtonSolver(Space);
        newton.Solve(form, Field.Interpolate(Space, _ => start)).Value((0.2, 0.2)).Should().BeApproximately(0, 1e-20);
    }

    [Fact]
    public void Quadratic_drag_has_a_derivative_at_rest()
    {
        var form = new NonlinearForm
        {
            Cells = (point, u, residual) =>
            {
                var slope = u[point.Gradient];
                residual.Add((1 + Sqrt(slope.LengthSquared)) * slope, point.Gradient);
            },
            BoundaryFacets = (facet, _, residual) => residual.Add(facet.IsOn("right") ? -6 : 0, facet.Here.Value),
        };
        using var newton = new NewtonSolver(Space, new Constraints(Space).Fix("left", _ => 0));
        newton.Solve(form).Value((1, 0.5)).ShouldBeWithin(1e-9, 2);
    }

    [Fact]
    public void Failures_are_named()
    {
        using var newton = new NewtonSolver(Space, Standard.Walls(Space, _ => 0));

        // Bratu's problem on the unit square has no solution above 6.81.
        Refuses<ConvergenceException>(() => newton.Solve(Bratu(value => 8 * Exp(value))), "Newton's method*");
        Refuses<ArithmeticException>(() => newton.Solve(Bratu(value => Log(value - 1))), "*not finite*");
        Refuses<ArgumentException>(
            () => newton.Solve(Bratu(Exp), Field.Zero(FunctionSpace.Continuous(Mesh.UnitSquare(2), 1))),
            "*space*"
        );
        Refuses<OperationCanceledException>(() => newton.Solve(Bratu(Exp), null, new CancellationToken(true)), "*");

        static NonlinearForm Bratu(Func<Dual, Dual> source) =>
            new()
            {
                Cells = (point, u, residual) =>
                {
                    residual.Add(u[point.Gradient], point.Gradient);
                    residual.Add(-source(u[point.Value]), point.Value);
                },
            };
    }
}
