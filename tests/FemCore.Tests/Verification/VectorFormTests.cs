using FemCore.Verification;

namespace FemCore.Tests;

public class VectorFormTests
{
    private static readonly FunctionSpace Scalars = FunctionSpace.Discontinuous(Meshes.Distorted(2), 2);

    [Fact]
    public void Elasticity_is_exact_in_each_component_only_with_its_whole_stress()
    {
        var space = FunctionSpace.Product(Scalars, Scalars);
        Verify.ExactOnPolynomials(space, exact => Elasticity(exact, lambda: 3));
        space
            .Invoking(vectors => Verify.ExactOnPolynomials(vectors, exact => Elasticity(exact, lambda: 2)))
            .Should()
            .Throw<VerificationException>()
            .WithMessage("*x^2 y^0 in component 0*");
    }

    [Fact]
    public void A_zero_shape_adds_nothing()
    {
        using var solver = new FormSolver(Scalars);
        var projection = solver.Solve(
            new()
            {
                Cells = (point, local) =>
                {
                    var along = 2 * new ShapeVector(Shape.Zero, point.Value * 0.5) + new ShapeVector(default, default);
                    local.Add(1, along, along);
                    local.Add(1, default(ShapeTensor).Contract(Tensor2D.Identity), point.Value);
                    local.AddLoad(7, new Vector2D(1, 1).Dot(along));
                },
            }
        );
        projection.Value((0.3, 0.4)).ShouldBeWithin(1e-12, 7);
    }

    [Fact]
    public void An_unsymmetric_form_is_judged_by_its_symmetric_part()
    {
        Verify.PositiveDefinite(Advection(penalty: 200), Scalars);
        Scalars
            .Invoking(space => Verify.PositiveDefinite(Advection(penalty: 1), space))
            .Should()
            .Throw<VerificationException>()
            .WithMessage("*penalty may be too small*");

        static Form Advection(double penalty)
        {
            var diffusion = Poisson.Create(_ => 0, _ => 0, penalty);
            return diffusion with
            {
                Kind = MatrixKind.General,
                Cells = diffusion.Cells + ((point, local) => local.Add(1, point.Gradient.X, point.Value)),
            };
        }
    }

    /// <summary>The interior penalty form for μ = 1 and any λ, with the load that suits λ = 3.</summary>
    private static Form Elasticity(Monomial exact, double lambda)
    {
        Vector2D axis = exact.Component == 0 ? (1, 0) : (0, 1);
        return new()
        {
            Cells = (point, local) =>
            {
                local.Add(1, Stress(point), new ShapeTensor(point[0].Gradient, point[1].Gradient));
                local.AddLoad(
                    -exact.Hessian(point.Position).Trace * axis - 4 * (exact.Hessian(point.Position) * axis),
                    Displacement(point)
                );
            },
            InteriorFacets = OnFacet,
            BoundaryFacets = OnFacet,
        };

        void OnFacet(FacetPoint facet, LocalSystem local)
        {
            local.AddSymmetric(-1, Displacement(facet.Jump), Stress(facet.Average) * facet.Normal);
            local.Add(1000, Displacement(facet.Jump), Displacement(facet.Jump));
            if (facet.IsBoundary)
                local.AddLoad(
                    exact.Value(facet.Position) * axis,
                    1000 * Displacement(facet.Here) - Stress(facet.Here) * facet.Normal
                );
        }

        ShapeTensor Stress(ShapeFunctions u)
        {
            var strain = new ShapeTensor(u[0].Gradient, u[1].Gradient).SymmetricPart();
            return 2 * strain + lambda * strain.Trace * Tensor2D.Identity;
        }

        static ShapeVector Displacement(ShapeFunctions u) =>
            new Vector2D(1, 0) * u[0].Value + new Vector2D(0, 1) * u[1].Value;
    }
}
