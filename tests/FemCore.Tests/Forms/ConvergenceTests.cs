using FemCore.Verification;

namespace FemCore.Tests;

/// <summary>Steps that are small without being converged. The expected values are closed forms.</summary>
public class ConvergenceTests
{
    private static readonly FunctionSpace Scalar = FunctionSpace.Continuous(Mesh.UnitSquare(6), 2);
    private static readonly FunctionSpace Pair = FunctionSpace.Product(Scalar, Scalar);

    private static Constraints HeldAtLeft => new Constraints(Scalar).Fix("left", _ => 0);

    /// <summary>−u″ = 1 with a free end, where u = 1/2.</summary>
    [Theory]
    [InlineData(1e-12, 1.0)]
    [InlineData(1.0, 0.3)]
    [InlineData(1e20, 1e-9)]
    public void A_solver_that_stops_short_is_made_to_finish(double units, double shareOfSolution)
    {
        using var solver = new FormSolver(Scalar, HeldAtLeft, new HalfHearted(shareOfSolution));
        solver.Solve(Bar(units, units)).Value((1, 0.5)).ShouldBeWithin(1e-12, 0.5);
    }

    [Fact]
    public void A_solver_that_does_nothing_is_refused()
    {
        using var solver = new FormSolver(Scalar, HeldAtLeft, new HalfHearted(0));
        Refuses<FactorisationException>(() => solver.Solve(Bar(1, 1)), "*left a relative residual of 1.0e+0*");
    }

    [Theory]
    [InlineData(1e3)]
    [InlineData(1e8)]
    [InlineData(1e30)]
    public void Stiff_factors_never_pass_a_close_guess_for_the_solution(double stiffness)
    {
        using var solver = new FormSolver(Scalar, HeldAtLeft);
        solver.Factorise(Bar(stiffness, 1));
        var guess = Field.Interpolate(Scalar, at => 1.0001 * at.X * (1 - at.X / 2));
        var refusal = Record.Exception(() => solver.Refine(Bar(1, 1), guess).Value((1, 0.5)).ShouldBeWithin(1e-7, 0.5));
        refusal
            ?.Should()
            .BeOfType<ConvergenceException>()
            .Which.Message.Should()
            .Match("*Factorise*relative residual*");
    }

    /// <summary>(c c′)′ = 0 from 1 to 3 gives c = sqrt(1 + 8x), whatever the size of the other component.</summary>
    [Theory]
    [InlineData(0, 1)]
    [InlineData(1e12, 1)]
    [InlineData(1e9, 1e-12)]
    public void Each_component_converges_on_its_own_scale(double other, double unit)
    {
        var ends = new Constraints(Pair)
            .Fix("left", _ => other)
            .Fix("left", _ => unit, 1)
            .Fix("right", _ => 3 * unit, 1);
        var form = new NonlinearForm
        {
            Cells = (point, u, residual) =>
            {
                residual.Add(u[point[0].Gradient], point[0].Gradient);
                residual.Add(u[point[1].Value] / unit * u[point[1].Gradient], point[1].Gradient);
            },
        };
        var guess = new Field(
            Pair,
            [.. Scalar.DofPositions.Select(_ => 0.0), .. Scalar.DofPositions.Select(_ => unit)]
        );

        using var newton = new NewtonSolver(Pair, ends);
        newton.Solve(form, guess).Components[1].Value((0.5, 0.5)).ShouldBeWithin(1e-4, Math.Sqrt(5) * unit);

        using var solver = new FormSolver(Pair, ends);
        var picard = new NonlinearIteration((fields, _) => [solver.Solve(Frozen(fields[0], unit, 1))]);
        picard.Run([guess])[0].Components[1].Value((0.5, 0.5)).ShouldBeWithin(1e-4, Math.Sqrt(5) * unit);
    }

    /// <summary>The flux of w + w³/3 is even, so that is 6 halfway between w = 0 and 3.</summary>
    [Fact]
    public void A_velocity_converges_beside_a_viscosity_in_SI_units()
    {
        const double Speed = 1e-9;
        var form = new NonlinearForm
        {
            Cells = (point, u, residual) =>
            {
                var w = u[point[1].Value] / Speed;
                residual.Add(u[point[0].Gradient], point[0].Gradient);
                residual.Add((1 + w * w) * u[point[1].Gradient], point[1].Gradient);
            },
        };
        var ends = new Constraints(Pair)
            .Fix("left", _ => 1e22, 0)
            .Fix("left", _ => 0, 1)
            .Fix("right", _ => 3 * Speed, 1);
        using var newton = new NewtonSolver(Pair, ends);
        var middle = newton.Solve(form).Components[1].Value((0.5, 0.5)) / Speed;
        (middle + Math.Pow(middle, 3) / 3).ShouldBeWithin(1e-3, 6);
    }

    /// <summary>−u'' = 2 with u(0) = 0 and a free end has u(1) = 1.</summary>
    [Theory]
    [InlineData(MatrixKind.General)]
    [InlineData(MatrixKind.SymmetricPositiveDefinite)]
    public void One_solver_takes_forms_of_either_kind_in_turn(MatrixKind second)
    {
        using var solver = new FormSolver(Scalar, HeldAtLeft);
        solver.Solve(Poisson(MatrixKind.SymmetricPositiveDefinite));
        solver.Solve(Poisson(second)).Value((1, 0.5)).ShouldBeWithin(1e-9, 1);

        static Form Poisson(MatrixKind kind) =>
            new()
            {
                Kind = kind,
                Cells = (point, local) =>
                {
                    local.Add(1, point.Gradient, point.Gradient);
                    local.AddLoad(2, point.Value);
                },
            };
    }

    /// <summary>In a channel, a fluid whose stress is the cube root of its shear leads the walls by f³/64.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(1e3)]
    public void A_stiff_start_on_top_of_a_constant_is_no_solution(double wall)
    {
        var form = new NonlinearForm
        {
            Cells = (point, u, residual) =>
            {
                residual.Add(
                    Dual.Pow(u[point.Gradient].LengthSquared + 1e-24, -1.0 / 3) * u[point.Gradient],
                    point.Gradient
                );
                residual.Add(-3, point.Value);
            },
        };
        using var newton = new NewtonSolver(
            Scalar,
            new Constraints(Scalar).Fix("left", _ => wall).Fix("right", _ => wall)
        );
        (newton.Solve(form, Field.Interpolate(Scalar, _ => wall)).Value((0.5, 0.5)) - wall).ShouldBeWithin(
            0.01,
            27.0 / 64
        );
    }

    /// <summary>A bar whose stress is the logarithm of its stretch shortens evenly, and cannot be turned inside out.</summary>
    [Fact]
    public void Newtons_method_takes_a_load_in_steps_without_folding_the_cells_at_its_end()
    {
        var form = new NonlinearForm
        {
            Cells = (point, u, residual) =>
            {
                residual.Add(Dual.Log(1 + u[point.Gradient.X]), point.Gradient.X);
                residual.Add(u[point.Gradient.Y], point.Gradient.Y);
            },
        };
        using var newton = new NewtonSolver(Scalar, HeldAtLeft.Fix("right", _ => -0.3));
        var first = newton.Solve(form);
        newton.Impose(HeldAtLeft.Fix("right", _ => -0.8));

        first.Value((0.5, 0.5)).ShouldBeWithin(1e-9, -0.15);
        newton.Solve(form, first).Value((0.5, 0.5)).ShouldBeWithin(1e-9, -0.4);
    }

    [Fact]
    public void An_exception_of_the_integrand_arrives_as_it_was_thrown()
    {
        var form = new NonlinearForm
        {
            Cells = (point, u, residual) =>
                residual.Add(
                    u[point.Value] > 1 ? throw new OverflowException("Off the table.") : u[point.Value] - 2,
                    point.Value
                ),
        };
        using var newton = new NewtonSolver(Scalar);
        Refuses<OverflowException>(() => newton.Solve(form), "Off the table.");
    }

    [Fact]
    public void Duals_compare_by_value_and_a_zeroth_power_is_constant()
    {
        (new Dual(0, 1) == 0).Should().BeTrue();
        (new DualVector(new Dual(0, 1), 0) == default).Should().BeTrue();
        Dual.Pow(new Dual(0, 1), 0).Derivative.Should().Be(0);
    }

    [Fact]
    public void A_large_component_hides_no_mistake_in_a_small_one()
    {
        var state = new Field(
            Pair,
            [.. Scalar.DofPositions.Select(at => at.Y), .. Scalar.DofPositions.Select(at => 1 + at.X)]
        );
        var missingDerivative = () => Verify.Jacobian(at => Frozen(at, 1, 1e12), at => Frozen(at, 1, 1e12), state);
        missingDerivative.Should().Throw<VerificationException>().WithMessage("*equation 1 by component 1*");

        var oneSided = new Form
        {
            Cells = (point, local) =>
            {
                local.Add(1e14, point[0].Gradient, point[0].Gradient);
                local.Add(1, point[0].Value, point[1].Value);
            },
        };
        FluentActions.Invoking(() => Verify.Symmetric(oneSided, Pair)).Should().Throw<VerificationException>();
    }

    [Fact]
    public void A_form_is_not_found_exact_where_nothing_is_free()
    {
        var corners = FunctionSpace.Continuous(Mesh.UnitSquare(1), 1);
        var check = () =>
            Verify.ExactOnPolynomials(corners, w =>
                (Bar(1, 1), new Constraints(corners).Fix("left", w.Value).Fix("right", w.Value))
            );
        check.Should().Throw<VerificationException>().WithMessage("*fix every dof*");
    }

    private static Form Bar(double stiffness, double load) =>
        new()
        {
            Kind = MatrixKind.SymmetricPositiveDefinite,
            Cells = (point, local) =>
            {
                local.Add(stiffness, point.Gradient, point.Gradient);
                local.AddLoad(load, point.Value);
            },
        };

    private static Form Frozen(Field state, double unit, double otherStiffness) =>
        new()
        {
            Cells = (point, local) =>
            {
                local.Add(otherStiffness, point[0].Gradient, point[0].Gradient);
                local.Add(state.Components[1].Value(point) / unit, point[1].Gradient, point[1].Gradient);
            },
        };

    /// <summary>Returns a share of each solution, and nothing for a load below an absolute tolerance.</summary>
    private sealed class HalfHearted(double share) : LinearSolver
    {
        public override Factorisation Analyse(SparsityPattern pattern) => new Factors(Managed.Analyse(pattern), share);

        private sealed class Factors(Factorisation exact, double share) : Factorisation(exact.Pattern)
        {
            protected override void FactoriseCore(SparseMatrix matrix) => exact.Factorise(matrix);

            protected override void SolveCore(ReadOnlySpan<double> rightHandSide, Span<double> solution)
            {
                var factor = Vectors.LargestMagnitude(rightHandSide) < 1e-8 ? 0 : share;
                Array.ConvertAll(exact.Solve(rightHandSide), value => factor * value).CopyTo(solution);
            }
        }
    }
}
