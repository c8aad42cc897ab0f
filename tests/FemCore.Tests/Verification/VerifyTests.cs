using FemCore.Verification;

namespace FemCore.Tests;

public class VerifyTests
{
    private static readonly FunctionSpace Space = FunctionSpace.Discontinuous(Meshes.Distorted(2), 2);

    [Fact]
    public void Symmetry_fails_for_advection() =>
        Fails(
            () =>
                Verify.Symmetric(
                    new() { Cells = (point, local) => local.Add(1, point.Gradient.X, point.Value) },
                    Space
                ),
            "*not symmetric*dof * at (*relative difference*"
        );

    [Fact]
    public void Definiteness_tells_a_small_penalty_from_a_missing_condition()
    {
        Verify.PositiveDefinite(Poisson.Create(_ => 0, _ => 0), Space);
        Fails(
            () => Verify.PositiveDefinite(Poisson.Create(_ => 0, _ => 0, penalty: 1), Space),
            "*eigenvalue is -*largest at (*penalty*"
        );
        Fails(
            () => Verify.PositiveDefinite(Poisson.Create(_ => 0, _ => 0) with { BoundaryFacets = null }, Space),
            "*boundary condition may be missing*"
        );
    }

    [Fact]
    public void Exactness_fails_for_a_wrong_sign() =>
        Fails(
            () => Verify.ExactOnPolynomials(Space, exact => Poisson.For(exact, consistency: -1)),
            "*x^1 y^0*off by*at (*"
        );

    [Fact]
    public void A_Jacobian_is_compared_with_differences()
    {
        var state = Field.Interpolate(Space, at => 1 + at.X);
        Verify.Jacobian(Cubic(1), Cubic(3), state);
        Fails(() => Verify.Jacobian(Cubic(1), Cubic(2), state), "*Jacobian is wrong. At (*3.3e-1*");

        static Func<Field, Form> Cubic(double factor) =>
            u =>
                new()
                {
                    Cells = (point, local) => local.Add(factor * Math.Pow(u.Value(point), 2), point.Value, point.Value),
                };
    }

    [Fact]
    public void Exactness_names_a_cause_that_lies_outside_the_form()
    {
        Fails(() => Check(Mesh.Annulus(1, 2, 2, 12), "inner", "outer"), "*curved cells*");
        Fails(() => Check(Mesh.UnitSquare(4).WithPeriodicSides("left", "right"), "top", "bottom"), "*periodic*");
        Fails(() => Check(Mesh.UnitSquare(3)), "*singular*");

        static void Check(Mesh mesh, params string[] walls)
        {
            var space = FunctionSpace.Continuous(mesh, 2);
            Verify.ExactOnPolynomials(space, exact =>
                (
                    FailureTests.Diffusion(_ => 1, load: -exact.Hessian(default).Trace),
                    walls.Aggregate(new Constraints(space), (held, wall) => held.Fix(wall, exact.Value))
                )
            );
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-9)]
    [InlineData(1e6)]
    public void A_Jacobian_is_judged_at_a_state_of_any_size_under_a_large_load(double size)
    {
        var state = Field.Interpolate(Space, at => size * (1 + at.X));
        Verify.Jacobian(u => Reaction(u, 1, 1), u => Reaction(u, 1, 3), state);
        Fails(
            () => Verify.Jacobian(u => Reaction(u, 1, 1), u => Reaction(u, 1.01, 3.03), state),
            "*Jacobian is wrong*"
        );

        static Form Reaction(Field u, double linear, double cubic) =>
            new()
            {
                Cells = (point, local) =>
                {
                    local.Add(linear + cubic * Math.Pow(u.Value(point), 2), point.Value, point.Value);
                    local.AddLoad(1e3, point.Value);
                },
            };
    }

    [Fact]
    public void A_rate_is_checked_from_both_sides()
    {
        var study = new ConvergenceStudy([2, 4, 12], cells => 5.0 / (cells * cells));
        study.Rate.ShouldBeWithin(1e-12, 2);
        Fails(() => study.RequireRate(3), "*rate 2.00*1.25e+0 at 2*");
        Fails(() => study.RequireRate(1), "*should be 1*");
    }

    private static void Fails(Action check, string message) =>
        check.Should().Throw<VerificationException>().WithMessage(message);

    [Fact]
    public void The_Taylor_test_tells_a_right_slope_from_a_wrong_one()
    {
        Verify.TaylorTest(Math.Exp, slope: 1, step: 0.01).Should().BeApproximately(2, 0.01);
        Verify.TaylorTest(step => 1 + 3 * step, slope: 3, step: 0.1).Should().Be(2);
        FluentActions
            .Invoking(() => Verify.TaylorTest(Math.Exp, slope: 0.99, step: 0.01))
            .Should()
            .Throw<VerificationException>()
            .WithMessage("*wrong slope*");
        FluentActions
            .Invoking(() => Verify.TaylorTest(_ => double.NaN, slope: 1, step: 0.01))
            .Should()
            .Throw<VerificationException>();
    }
}
