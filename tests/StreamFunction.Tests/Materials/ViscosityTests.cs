namespace StreamFunction.Tests;

public class ViscosityTests
{
    private static readonly Mesh Channel = Mesh.Rectangle((0, 0), (0.5, 1), 2, 8).WithPeriodicSides("left", "right");

    [Fact]
    public void Each_side_of_a_fitted_jump_sees_its_own_viscosity()
    {
        foreach (
            var viscosity in new[]
            {
                Viscosity.Of(at => at.Y < 0.5 ? 1 : 1e6),
                Viscosity.Of(at => at.IsIn("upper") ? 1e6 : 1),
            }
        )
        {
            var flow = new StokesProblem(Channel.WithRegion("upper", at => at.Y > 0.5))
            {
                Viscosity = viscosity,
                Boundaries = [Sliding("top", _ => (1, 0)), NoSlip()],
            }.Solve();
            flow.Velocity.Value((0.1, 0.25)).X.ShouldBeWithin(1e-10, 0.5 / (1 + 1e-6));
            flow.Dissipation.ShouldBeWithin(1e-10, 1 / (1 + 1e-6));
        }
    }

    [Theory]
    [InlineData(Averaging.Arithmetic)]
    [InlineData(Averaging.Geometric)]
    [InlineData(Averaging.Harmonic)]
    public void Each_mean_is_exact_for_its_own_kind_of_variation(Averaging averaging)
    {
        var flow = new StokesProblem(Channel)
        {
            Viscosity = Viscosity.Of(at => Law(at.Y)).AveragedOverCells(averaging),
            Boundaries = [NoSlip()],
        }.Solve();
        flow.Viscosity(Channel.PointAt(new Location(5, (0.1, 0.1))))
            .ShouldBeWithin(1e-13, Law(Channel.Position(new(5, ReferenceTriangle.Centroid)).Y));

        double Law(double y) =>
            averaging switch
            {
                Averaging.Arithmetic => 1 + 9 * y,
                Averaging.Geometric => Math.Exp(9 * y),
                _ => 1 / (1 + 9 * y),
            };
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_power_law_fluid_takes_its_quartic_profile(bool isTaylorHood)
    {
        // With μ = (√2 ε)^(−2/3) the stress is the cube root of du/dy, which a body force makes 2 − y.
        var flow = new StokesProblem(Channel)
        {
            Viscosity = Viscosity.Of((_, rate) => Dual.Pow(Math.Sqrt(2) * rate, -2 / 3.0)),
            Force = _ => (1, 0),
            Boundaries = [Sliding("top", _ => (3.75, 0)), NoSlip()],
            Method = isTaylorHood ? new TaylorHood { Degree = 4 } : new Ripg { Degree = 5 },
        }.Solve();
        flow.Velocity.Value((0.1, 0.4)).X.ShouldBeWithin(1e-7, (16 - Math.Pow(1.6, 4)) / 4);
    }

    [Fact]
    public void Newtons_matrix_is_the_derivative_in_the_cells()
    {
        var method = new StokesProblem(Meshes.Distorted(2)) { Boundaries = [FreeSlip()] }.Discretise();
        var law = Viscosity.Of((_, rate) => 1 / (1 + rate));
        var check = () =>
            Verify.Jacobian(
                state => InCells(state, 0),
                state => InCells(state, 1),
                Field.Interpolate(method.Space, at => Math.Sin(at.X + at.Y * at.Y) + at.X * at.Y)
            );
        check.Should().NotThrow();

        Form InCells(Field state, double newton)
        {
            var stress = new StokesSolution(method, state, law, null, isWriter: true).Sample().Law;
            return new()
            {
                Cells = method.CreateForm(new Coefficients(stress with { Newton = newton }, Force: null)).Cells,
            };
        }
    }
}
