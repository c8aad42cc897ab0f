using FemCore.Verification;

namespace FemCore.Tests;

/// <summary>The symmetric interior penalty form of −∇²u = f, which uses every kind of integrand.</summary>
internal static class Poisson
{
    public static Form Create(
        Func<Vector2D, double> source,
        Func<Vector2D, double> boundary,
        double penalty = 200,
        double consistency = 1
    )
    {
        return new()
        {
            Kind = MatrixKind.SymmetricPositiveDefinite,
            Cells = (point, local) =>
            {
                local.Add(1, point.Gradient, point.Gradient);
                local.AddLoad(source(point.Position), point.Value);
            },
            InteriorFacets = OnFacet,
            BoundaryFacets = OnFacet,
        };

        void OnFacet(FacetPoint facet, LocalSystem local)
        {
            local.AddSymmetric(-consistency, facet.Normal * facet.Jump.Value, facet.Average.Gradient);
            local.Add(penalty / facet.Length, facet.Jump.Value, facet.Jump.Value);
            if (facet.IsBoundary)
                local.AddLoad(
                    boundary(facet.Position),
                    penalty / facet.Length * facet.Here.Value - consistency * facet.Here.NormalDerivative
                );
        }
    }

    public static (Form, Constraints?) For(Monomial exact, double consistency = 1) =>
        (Create(at => -exact.Hessian(at).Trace, exact.Value, consistency: consistency), null);
}
