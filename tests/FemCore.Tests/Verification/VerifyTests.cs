using FemCore.Verification;

namespace FemCore.Tests;

public class VerifyTests
{
    private static readonly FunctionSpace Space = FunctionSpace.Discontinuous(Meshes.Distorted(2), 2);

    [Fact]
    public void Symmetry_fails_for_advection() =>
        Fails(() => Verify.Symmetric(new() { Cells = (point, local) => local.Add(1, point.Gradient.X, point.Value) }, Space), "*not symmetric*dof * at (*relative difference*");

    [Fact]
    public void Definiteness_tells_a_small_penalty_from_a_missing_condition()
    {
        Verify.PositiveDefinite(Poisson.Create(_ => 0, _ => 0), Space);
        Fails(() => Verify.PositiveDefinite(Poisson.Create(_ => 0, _ => 0, penalty: 1), Space), "*eigenvalue is -*largest at (*penalty*");
        Fails(() => Verify.PositiveDefinite(Poisson.Create(_ => 0, _ => 0) with { BoundaryFacets = null }, Space), "*boundary condition may be missing*");
    }

    [Fact]
    public void Exactness_fails_for_a_wrong_sign() =>
        Fails(() => Verify.ExactOnPolynomials(Space, exact => Poisson.For(exact, consistency: -1)), "*x^1 y^0*off by*at (*");

    [Fact]
    public void A_Jacobian_is_compared_with_differences()
    {
        var state = Field.Interpolate(Space, at => 1 + at.X);
        Verify.Jacobian(Cubic(1), Cubic(3), state);
        Fails(() => Verify.Jacobian(Cubic(1), Cubic(2), state), "*Jacobian is wrong. At (*3.3e-1*");

        static Func<Field, Form> Cubic(double factor) =>
            u => new() { Cells = (point, local) => local.Add(factor * Math.Pow(u.Value(point), 2), point.Value, point.Value) };
    }

    [Fact]
    public void A_rate_is_checked_from_both_sides()
    {
        var study = new ConvergenceStudy([2, 4, 12], cells => 5.0 / (cells * cells));
        study.Rate.ShouldBeWithin(1e-12, 2);
        Fails(() => study.RequireRate(3), "*rate 2.00*1.25e+0 at 2*");
        Fails(() => study.RequireRate(1), "*should be 1*");
    }

    private static void Fails(Action check, string message) => check.Should().Throw<VerificationException>().WithMessage(message);
}
