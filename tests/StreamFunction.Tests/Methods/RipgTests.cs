namespace StreamFunction.Tests;

public class RipgTests
{
    [Fact]
    public void The_bound_rule_is_definite_on_distorted_meshes_with_a_contrast_of_1e6() =>
        Gen.Select(Gen.Int[0, 9999], Gen.Int[2, 5], Gen.Double[0, 6.3], Gen.Bool)
            .ForAll(16, sample =>
            {
                var (seed, degree, angle, sticks) = sample;
                using var solver = new StokesSolver(
                    new(Meshes.Distorted(4, seed))
                    {
                        Viscosity = Viscosity.Of(at =>
                            Math.Pow(1e3, Math.Sin(3 * (at.X * Math.Cos(angle) + at.Y * Math.Sin(angle)) + seed))
                        ),
                        Boundaries = [sticks ? NoSlip() : FreeSlip()],
                        Method = new Ripg { Degree = degree },
                    }
                );
                solver
                    .Invoking(it => Verify.PositiveDefinite(it.CreateForm(), it.Space, it.Constraints))
                    .Should()
                    .NotThrow();
            });

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(8)]
    public void Polynomial_flows_are_exact_with_a_linear_viscosity(int degree)
    {
        var mesh = Meshes.Distorted(2).WithBoundary("all", _ => true);
        foreach (var (i, j) in Enumerable.Range(0, degree + 1).Select(i => (i, degree - i)))
        {
            var flow = new StokesProblem(mesh)
            {
                Viscosity = Viscosity.Of(at => 1 + at.X),
                Force = at =>
                    -new Vector2D(
                        (1 + at.X) * (D(2, 1, at.Position) + D(0, 3, at.Position)) + 2 * D(1, 1, at.Position),
                        D(0, 2, at.Position)
                            - D(2, 0, at.Position)
                            - (1 + at.X) * (D(3, 0, at.Position) + D(1, 2, at.Position))
                    ),
                Boundaries = [Velocity("all", Exact)],
                Method = new Ripg { Degree = degree },
            }.Solve();
            mesh.Integrate(degree, at =>
                    (flow.Velocity.Value(at) - Exact(at.Position)).Length + 1e-2 * Math.Abs(flow.Pressure.Value(at))
                )
                .Should()
                .BeLessThan(1e-8);

            Vector2D Exact(Vector2D at) => (D(0, 1, at), -D(1, 0, at));

            double D(int alongX, int alongY, Vector2D at) => Power(at.X, i, alongX) * Power(at.Y, j, alongY);
        }

        static double Power(double x, int n, int derivatives) =>
            derivatives == 0 ? Math.Pow(x, n)
            : n == 0 ? 0
            : n * Power(x, n - 1, derivatives - 1);
    }

    [Fact]
    public void The_normal_velocity_is_continuous_and_zero_on_walls()
    {
        foreach (var mesh in new[] { Meshes.Distorted(5), Mesh.Annulus(1, 2, 2, 12) })
        {
            var u = Stirred(mesh).Solve().Velocity;
            mesh.Integrate(Enumerable.Range(0, mesh.Facets.Count), 6, facet =>
                    Math.Abs(
                        (u.Value(facet.Here) - (facet.IsBoundary ? default : u.Value(facet.There))).Dot(facet.Normal)
                    )
                )
                .Should()
                .BeLessThan(1e-12 * mesh.Integrate(4, at => u.Value(at).Length));
        }
    }

    [Fact]
    public void Renumbering_and_reorienting_cells_changes_nothing() =>
        Gen.Int[0, 9999]
            .ForAll(5, seed =>
            {
                var mesh = Meshes.Distorted(4, seed);
                var first = Stirred(mesh).Solve();
                var second = Stirred(Meshes.Shuffled(mesh, seed)).Solve();
                second.StreamFunction.Value((0.3, 0.6)).ShouldBeWithin(1e-11, first.StreamFunction.Value((0.3, 0.6)));
                second.Pressure.Value((0.3, 0.6)).ShouldBeWithin(1e-9, first.Pressure.Value((0.3, 0.6)));
            });

    [Fact]
    public void A_hydrostatic_force_gives_rest_and_its_pressure()
    {
        var flow = new StokesProblem(Meshes.Distorted(6)) { Force = _ => (0, -1e6), Boundaries = [NoSlip()] }.Solve();
        flow.RootMeanSquareVelocity.Should().BeLessThan(1e-9);
        flow.Pressure.Value((0.4, 0.2)).ShouldBeWithin(1e-10, 3e5);
    }

    [Fact]
    public void Bad_settings_are_refused_with_their_cause()
    {
        var problem = Stirred(Mesh.UnitSquare(6));
        Refuses<ArgumentOutOfRangeException>(() => new Ripg { Degree = 1 }, "*from 2 to 8, not 1*");
        Refuses<ArgumentOutOfRangeException>(() => PenaltyRule.Bound(0), "δ must be positive*");
        Refuses<ArgumentException>(
            () => (problem with { Method = new Ripg { QuadratureDegree = 2 } }).Solve(),
            "*quadrature of degree 4*"
        );
        Refuses<FactorisationException>(
            () => (problem with { Method = new Ripg { Penalty = PenaltyRule.Pointwise(0.3) } }).Solve(),
            "*not positive definite*δ is too small*jumps inside cells*"
        );
        Refuses<InvalidViscosityException>(
            () => (problem with { Viscosity = Viscosity.Of(at => 0.9 - at.X) }).Solve(),
            "*is -0.0* at (0.9*"
        )
            .Position.X.Should()
            .BeGreaterThan(0.9);
    }

    private static StokesProblem Stirred(Mesh mesh) =>
        new(mesh)
        {
            Viscosity = Viscosity.Of(at => Math.Exp(2 * at.X * at.Y)),
            Force = at => (Math.Sin(3 * at.Y), at.X * at.X),
            Boundaries = [NoSlip(mesh.BoundaryNames[0]), FreeSlip()],
        };
}
