namespace StreamFunction.Tests;

/// <summary>Compressible and axisymmetric flow.</summary>
public class WeightedFlowTests
{
    // The step of the differences that give a manufactured force.
    private const double Step = 2e-3;

    [Theory]
    [InlineData(true, "none", 2)]
    [InlineData(true, "none", 3)]
    [InlineData(true, "none", 4)]
    [InlineData(false, "truncated", 3)]
    [InlineData(false, "symmetric", 3)]
    [InlineData(false, "general", 3)]
    [InlineData(true, "general", 3)]
    public void A_manufactured_flow_converges_at_the_optimal_orders(bool isAxisymmetric, string compression, int degree)
    {
        var exact = new Exact(isAxisymmetric, compression);
        var flows = Enumerable
            .Range(3, 3)
            .Select(level => 1 << level)
            .ToDictionary(
                cells => cells,
                cells => (exact.Problem(Mesh.UnitSquare(cells)) with { Method = new Ripg { Degree = degree } }).Solve()
            );

        // The norms have no weight, so the axis counts in full.
        Study((flow, point) => (flow.Velocity.Value(point) - exact.Velocity(point.Position)).LengthSquared)
            .RequireRate(degree, 0.3);
        Study((flow, point) => Math.Pow(flow.Pressure.Value(point) - Exact.Pressure(point.Position), 2))
            .Rate.Should()
            .BeGreaterThan(degree - 1.3);

        ConvergenceStudy Study(Func<StokesSolution, MeshPoint, double> square) =>
            new(flows.Keys, cells => Math.Sqrt(flows[cells].Mesh.Integrate(10, point => square(flows[cells], point))));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Mass_is_conserved_at_every_point_and_tracers_see_the_same_velocity(bool isAxisymmetric)
    {
        var flow = new StokesProblem(Mesh.SphericalShell(1, 2, Math.PI, 3, 8))
        {
            IsAxisymmetric = isAxisymmetric,
            ReferenceDensity = at => 1 / at.Length,
            Force = point => (0, Math.Sin(2 * point.X)),
            Boundaries = [BoundaryCondition.NoSlip()],
            Method = new Ripg { Degree = 4 },
        }.Solve();
        flow.Mesh.ForEachPoint(Quadrature.OnTriangle(3).Points, point =>
        {
            var velocity = flow.Velocity.Value(point);
            var divergence = flow.Velocity.Gradient(point).Trace + (isAxisymmetric ? velocity.X / point.X : 0);
            (divergence - velocity.Dot(point.Position) / point.Position.LengthSquared)
                .Should()
                .BeApproximately(0, 1e-4 * flow.RootMeanSquareVelocity);
            (flow.Velocity.Value(new Location(point.Cell, point.Reference)) - velocity)
                .Length.Should()
                .BeLessThan(1e-12);
        });
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(1e6, 1e21)]
    public void A_pipe_has_the_flow_of_Hagen_and_Poiseuille(double radius, double viscosity)
    {
        var flow = new StokesProblem(Meshes.Distorted(4).Map(at => radius * at))
        {
            IsAxisymmetric = true,
            Viscosity = viscosity,
            Boundaries =
            [
                BoundaryCondition.NoSlip(),
                BoundaryCondition.TangentialVelocity("bottom", _ => default, traction: _ => (7, radius)),
                BoundaryCondition.TangentialVelocity("top", _ => (0, 5)),
            ],
        }.Solve();
        flow.Outflow("top").ShouldBeWithin(1e-10, Math.PI * Math.Pow(radius, 4) / (8 * viscosity));
        flow.Velocity.Value((0, 0.3 * radius)).Y.ShouldBeWithin(1e-9, radius * radius / (4 * viscosity));
        flow.RootMeanSquareVelocity.ShouldBeWithin(1e-10, radius * radius / (4 * viscosity * Math.Sqrt(3)));
        flow.Pressure.Value((0.01 * radius, 0.25 * radius)).ShouldBeWithin(1e-6, 0.75 * radius);
        flow.ForceOn("right").Y.ShouldBeWithin(1e-8, Math.PI * Math.Pow(radius, 3));
    }

    [Fact]
    public void The_gap_between_two_pipes_carries_its_flux()
    {
        var problem = new StokesProblem(Mesh.Rectangle((1, 0), (2, 1), 6, 4).WithPeriodicSides("bottom", "top"))
        {
            IsAxisymmetric = true,
            Force = _ => (0, 1),
            Boundaries = [BoundaryCondition.NoSlip()],
            Method = new Ripg { Degree = 5 },
        };
        problem.Solve().Outflow("top").ShouldBeWithin(1e-7, Math.PI / 8 * (15 - 9 / Math.Log(2)));
        (problem with { Fluxes = [new PrescribedFlux("right", "left", 2)] })
            .Solve()
            .Outflow("top")
            .ShouldBeWithin(1e-7, 2);
    }

    [Fact]
    public void A_free_ring_with_a_radial_density_does_not_spin()
    {
        var flow = new StokesProblem(Mesh.Annulus(1, 2, 4, 24))
        {
            ReferenceDensity = at => Math.Exp(-at.Length),
            Force = point => point.Position.Perpendicular() + point.X * point.Y * point.Position,
            Boundaries = [BoundaryCondition.FreeSlip()],
        }.Solve();
        flow.RootMeanSquareVelocity.Should().BeInRange(1e-3, 1);
        flow.Mesh.Integrate(10, point =>
                Math.Exp(-point.Position.Length) * point.Position.Cross(flow.Velocity.Value(point))
            )
            .Should()
            .BeApproximately(0, 1e-6);
    }

    [Fact]
    public void A_power_law_in_a_pipe_sees_its_strain_rate()
    {
        var flow = new StokesProblem(Mesh.UnitSquare(8).WithPeriodicSides("bottom", "top"))
        {
            IsAxisymmetric = true,
            Viscosity = Viscosity.Of((_, rate) => Dual.Pow(Math.Sqrt(2) * rate + 1e-8, -0.5)),
            Force = _ => (0, 2),
            Boundaries = [BoundaryCondition.NoSlip()],
            Method = new Ripg { Degree = 4 },
        }.Solve();
        flow.Velocity.Value((0.5, 0.5)).Y.ShouldBeWithin(1e-5, (1 - 0.125) / 3);
    }

    [Fact]
    public void What_cannot_be_is_refused()
    {
        var pipe = new StokesProblem(Mesh.UnitSquare(2))
        {
            IsAxisymmetric = true,
            Boundaries = [BoundaryCondition.FreeSlip()],
        };
        var shell = pipe with { Mesh = Mesh.SphericalShell(1, 2, Math.PI, 2, 6) };
        BoundaryCondition[] through =
        [
            BoundaryCondition.Velocity("bottom", _ => (0, 1)),
            BoundaryCondition.Velocity("top", _ => (0, 1)),
            BoundaryCondition.FreeSlip(),
        ];
        Refuses<ArgumentException>(() => (pipe with { Mesh = Mesh.Annulus(1, 2, 2, 8) }).Solve(), "*crosses the axis*");
        Refuses<ArgumentException>(
            () => (pipe with { Mesh = pipe.Mesh.WithPeriodicSides("left", "right") }).Solve(),
            "*shift along the axis*"
        );
        Refuses<ArgumentException>(
            () => (pipe with { ReferenceDensity = at => 2 - at.Y, Boundaries = through }).Solve(),
            "*net inflow of mass of 3.14159*"
        );
        Refuses<ArgumentException>(
            () => (pipe with { ReferenceDensity = at => at.Y }).Solve(),
            "*reference density must be positive*is 0 at*"
        );
        Refuses<ArgumentException>(
            () =>
                (
                    shell with
                    {
                        Boundaries =
                        [
                            BoundaryCondition.Velocity("inner", at => at),
                            BoundaryCondition.Pressure("outer", _ => 0),
                        ],
                    }
                ).Solve(),
            "*net inflow*axis*"
        );
        Refuses<ArgumentException>(
            () =>
                (
                    shell with
                    {
                        Boundaries =
                        [
                            BoundaryCondition.Pressure("inner", _ => 1),
                            BoundaryCondition.Pressure("outer", _ => 0),
                        ],
                    }
                ).Solve(),
            "*cut the axis*"
        );
        Refuses<NotSupportedException>(() => (pipe with { Method = new TaylorHood() }).Solve(), "*axisymmetric*");
    }

    /// <summary>
    /// The flow of χ = sin(2x) cos(y + 1), with a variable viscosity, given on three sides and open on top.
    /// </summary>
    private sealed class Exact(bool isAxisymmetric, string compression)
    {
        private readonly Func<Vector2D, double>? density =
            compression == "none" ? null : at => Math.Exp(0.3 * at.X * at.X - at.Y);

        private Func<Vector2D, double>? Weight =>
            compression switch
            {
                "symmetric" => density,
                "general" => at => 2 + at.Y,
                _ => null,
            };

        public static double Pressure(Vector2D at) => Math.Cos(2 * at.X) * at.Y;

        public StokesProblem Problem(Mesh mesh) =>
            new(mesh)
            {
                IsAxisymmetric = isAxisymmetric,
                ReferenceDensity = density,
                PressureWeight = Weight,
                Viscosity = StreamFunction.Viscosity.Of(point => Viscosity(point.Position)),
                Force = point => Force(point.Position),
                Boundaries =
                [
                    BoundaryCondition.Velocity("left", Velocity),
                    BoundaryCondition.Velocity("bottom", Velocity),
                    BoundaryCondition.NormalVelocity("right", Velocity, at => Stress(at).InPlane * new Vector2D(1, 0)),
                    BoundaryCondition.Traction("top", at =>
                        Stress(at).InPlane * new Vector2D(0, 1) - new Vector2D(0, Pressure(at))
                    ),
                ],
            };

        public Vector2D Velocity(Vector2D at)
        {
            var quotient =
                !isAxisymmetric ? 0
                : at.X == 0 ? 2
                : Math.Sin(2 * at.X) / at.X;
            return new Vector2D(
                    -Math.Sin(2 * at.X) * Math.Sin(at.Y + 1),
                    -(2 * Math.Cos(2 * at.X) + quotient) * Math.Cos(at.Y + 1)
                ) / (density?.Invoke(at) ?? 1);
        }

        private static double Viscosity(Vector2D at) => 1 + at.X * at.X + at.Y;

        private static Vector2D Derivative(Func<Vector2D, Vector2D> function, Vector2D at, Vector2D along) =>
            (
                8 * (function(at + Step * along) - function(at - Step * along))
                - function(at + 2 * Step * along)
                + function(at - 2 * Step * along)
            ) / (12 * Step);

        private (Tensor2D InPlane, double Hoop) Stress(Vector2D at)
        {
            var alongX = Derivative(Velocity, at, (1, 0));
            var alongY = Derivative(Velocity, at, (0, 1));
            var hoop = isAxisymmetric ? Velocity(at).X / at.X : 0;
            var mean = (alongX.X + alongY.Y + hoop) / 3;
            var strainRate = new Tensor2D(alongX.X, alongY.X, alongX.Y, alongY.Y).SymmetricPart();
            return (2 * Viscosity(at) * (strainRate - mean * Tensor2D.Identity), 2 * Viscosity(at) * (hoop - mean));
        }

        private Vector2D Force(Vector2D at)
        {
            var divergence =
                Derivative(near => Stress(near).InPlane * new Vector2D(1, 0), at, (1, 0))
                + Derivative(near => Stress(near).InPlane * new Vector2D(0, 1), at, (0, 1));
            var (stress, hoop) = Stress(at);
            if (isAxisymmetric)
                divergence += new Vector2D(stress.XX - hoop, stress.XY) / at.X;
            var weight = Weight ?? (_ => 1);
            var gradient =
                Derivative(near => (Pressure(near) / weight(near), 0), at, (1, 0))
                + Derivative(near => (0, Pressure(near) / weight(near)), at, (0, 1));
            return weight(at) * gradient - divergence;
        }
    }
}
