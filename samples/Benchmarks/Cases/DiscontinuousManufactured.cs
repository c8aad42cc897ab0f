using Gallery;
using static Benchmarks.Manufactured;

namespace Benchmarks;

/// <summary>The manufactured solution by the fully discontinuous form.</summary>
internal static class DiscontinuousManufactured
{
    public static Field Solve(Scheme scheme, LinearSolver linearSolver)
    {
        if (scheme is not { Degree: >= 2, Delta: > 0, Penalty: "pointwise" })
            throw new ArgumentException(
                "The method dg needs a degree of 2 or more, a positive delta, and the pointwise penalty."
            );
        using var solver = new FormSolver(
            FunctionSpace.Discontinuous(Square(scheme), scheme.Degree),
            solver: linearSolver
        );
        return solver.Solve(Method(scheme).Form with { QuadratureDegree = QuadratureDegree(scheme) });
    }

    /// <summary>Those in φ, in u, in its broken gradient, and in the energy with both penalties.</summary>
    public static double[] Errors(Scheme scheme, Field solution)
    {
        var mesh = solution.Space.Mesh;
        var method = Method(scheme);
        var degree = QuadratureDegree(scheme);
        var dissipation = mesh.Integrate(degree, point =>
            2 * ViscosityAt(point.Position) * Math.Pow(GradientError(point).SymmetricPart().Norm, 2)
        );
        double[] squares =
        [
            mesh.Integrate(degree, point => Math.Pow(Error(point), 2)),
            mesh.Integrate(degree, point => VelocityError(point).LengthSquared),
            mesh.Integrate(degree, point => Math.Pow(GradientError(point).Norm, 2)),
            dissipation + mesh.Integrate([.. Enumerable.Range(0, mesh.Facets.Count)], degree, JumpEnergy),
        ];
        return Array.ConvertAll(squares, Math.Sqrt);

        double Error(MeshPoint point) => solution.Value(point) - Manufactured.StreamFunction(point.Position);

        Vector2D VelocityError(MeshPoint point) => -solution.Gradient(point).Perpendicular() - Velocity(point.Position);

        Tensor2D GradientError(MeshPoint point)
        {
            var hessian = solution.Hessian(point);
            return new Tensor2D(hessian.XY, hessian.YY, -hessian.XX, -hessian.XY) - VelocityGradient(point.Position);
        }

        double JumpEnergy(FacetPoint facet)
        {
            var (alpha, beta, _) = method.Penalties(facet);
            var beyond = facet.IsBoundary ? Manufactured.StreamFunction(facet.Position) : solution.Value(facet.There);
            var slopeBeyond = facet.IsBoundary
                ? Velocity(facet.Position).Perpendicular()
                : solution.Gradient(facet.There);
            return alpha * Math.Pow(solution.Value(facet.Here) - beyond, 2)
                + beta * (solution.Gradient(facet.Here) - slopeBeyond).LengthSquared;
        }
    }

    private static int QuadratureDegree(Scheme scheme) => 2 * scheme.Degree + 6;

    private static DiscontinuousStokes Method(Scheme scheme) =>
        new(scheme.Degree)
        {
            Viscosity = at => (ViscosityAt(at), ViscosityGradient(at)),
            Force = Force,
            Wall = at => (Manufactured.StreamFunction(at), Velocity(at)),
            Delta = scheme.Delta,
        };
}
