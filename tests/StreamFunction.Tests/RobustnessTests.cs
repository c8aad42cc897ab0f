namespace StreamFunction.Tests;

public class RobustnessTests
{
    private static readonly Viscosity PowerLaw = Viscosity.Of((_, rate) => Dual.Pow(rate, -2 / 3.0));

    [Fact]
    public void An_inflow_that_jumps_anywhere_is_balanced_exactly() =>
        Gen.Double[0.05, 0.95]
            .ForAll(30, height =>
            {
                var problem = new StokesProblem(Mesh.UnitSquare(3))
                {
                    Boundaries = [Velocity("left", at => (at.Y > height ? 1 : (height - 1) / height, 0)), FreeSlip()],
                };
                problem
                    .Solve()
                    .StreamFunction.Value((0, 1 / 3.0))
                    .Should()
                    .BeApproximately(height > 1 / 3.0 ? (height - 1) / (3 * height) : -2 / 3.0, 1e-8);
            });

    [Theory]
    [InlineData(0, false)]
    [InlineData(3e4, false)]
    [InlineData(3e4, true)]
    public void A_nonlinear_fluid_under_its_weight_alone_comes_to_rest(double weight, bool isTaylorHood)
    {
        using var solver = new StokesSolver(
            new(Meshes.Distorted(4)) { Boundaries = [NoSlip()], Method = isTaylorHood ? new TaylorHood() : new Ripg() }
        );
        var law = Viscosity.Of((_, rate) => 1 + 1 / (1 + rate));
        var moving = solver.Solve(solver.Guess(Field.Zero(solver.Space), law, at => (0, 100 * at.X)));
        solver
            .Solve(solver.Guess(moving.Unknowns, law, _ => (0, -weight)))
            .RootMeanSquareVelocity.Should()
            .BeLessThanOrEqualTo(1e-15 * weight);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(7)]
    [InlineData(16)]
    public void A_force_that_only_drives_a_rigid_motion_leaves_a_power_law_at_rest(int cells)
    {
        var problem = new StokesProblem(Mesh.UnitSquare(cells).WithPeriodicSides("left", "right"))
        {
            Viscosity = PowerLaw,
            Force = _ => (1, 0),
            Boundaries = [FreeSlip()],
        };
        problem.Solve().RootMeanSquareVelocity.Should().BeLessThan(1e-14);
    }

    [Fact]
    public void A_power_law_cavity_converges_although_its_solves_are_noisy()
    {
        var cavity = new StokesProblem(Mesh.UnitSquare(6))
        {
            Viscosity = Viscosity.Of((_, rate) => Dual.Pow(rate + 1e-6, -0.8)),
            Boundaries = [Sliding("top", at => (Math.Pow(double.SinPi(at.X), 2), 0)), NoSlip()],
            Method = new Ripg { Degree = 2 },
        };
        var clean = cavity.Solve().StreamFunction;
        for (var seed = 0; seed < 40; seed++)
            (cavity with { Solver = new NoisySolver(seed) }).Solve().StreamFunction.ShouldBeWithin(1e-6, clean);
    }

    [Fact]
    public void The_staleness_is_the_largest_change_of_the_viscosity()
    {
        using var solver = new StokesSolver(new(Mesh.UnitSquare(4)) { Boundaries = [NoSlip()] });
        solver.Staleness.Should().Be(double.PositiveInfinity);
        solver.Factorise(
            solver.Guess(Field.Zero(solver.Space), Viscosity.Of(at => at.Y > 0.75 ? 1e7 : 1), null),
            Linearisation.Picard
        );
        solver.Improve(solver.Guess(Field.Zero(solver.Space), 2, null), Linearisation.Previous);
        solver.Staleness.ShouldBeWithin(1e-14, 5e6);
    }

    [Fact]
    public void A_linear_solve_heeds_its_token_and_a_cancelled_pressure_can_be_asked_for_again()
    {
        using var source = new CancellationTokenSource();
        var problem = new StokesProblem(Mesh.UnitSquare(4)) { Boundaries = [FreeSlip()], Force = _ => (0, -1) };
        var cancelling = Viscosity.Of(_ => source.CancelAsync() is null ? 0 : 1);
        Refuses<OperationCanceledException>(
            () => (problem with { Viscosity = cancelling }).Solve(cancellationToken: source.Token),
            "*"
        );
        var flow = problem.Solve();
        using (Parallelism.CancelWith(source.Token))
            Refuses<OperationCanceledException>(() => flow.Pressure, "*");
        Parallel.For(1, 100, index =>
            flow.Stress(new Vector2D(0.3, index / 100.0)).XX.Should().BeApproximately(index / 100.0 - 0.5, 1e-12)
        );
    }

    [Fact]
    public void Threads_that_share_a_solver_each_get_their_own_flow()
    {
        using var solver = new StokesSolver(
            new(Mesh.UnitSquare(2).WithPeriodicSides("left", "right")) { Boundaries = [NoSlip()] }
        );
        Parallel.For(1, 40, viscosity =>
            solver
                .Solve(solver.Guess(Field.Zero(solver.Space), viscosity, _ => (8, 0)))
                .Velocity.Value((0.2, 0.5))
                .X.ShouldBeWithin(1e-12, 1.0 / viscosity)
        );
    }

    [Fact]
    public void A_bad_force_and_a_flow_that_runs_away_are_named()
    {
        var problem = new StokesProblem(Mesh.UnitSquare(2)) { Boundaries = [NoSlip()], Force = at => (0, 300 * at.X) };
        Refuses<ArithmeticException>(
            () => (problem with { Force = at => (0, Math.Log(at.X - 0.5)) }).Solve(),
            "The body force is not finite at (*"
        );

        // The stress of this fluid never exceeds 2, which cannot carry the load.
        Refuses<ConvergenceException>(
            () => (problem with { Viscosity = Viscosity.Of((_, rate) => 1 / (1 + rate)) }).Solve(),
            "*diverged*"
        );
    }

    [Fact]
    public void Topography_is_the_normal_stress_less_its_mean()
    {
        // The load cos πx sin πy gives ψ = sin πx sin πy / 4π³ and lifts the top by cos πx / π; the weight only adds a
        // constant.
        var flow = new StokesProblem(Mesh.UnitSquare(8))
        {
            Boundaries = [FreeSlip()],
            Force = at => (0, double.CosPi(at.X) * double.SinPi(at.Y) - 7),
            Method = new Ripg { Degree = 6 },
        }.Solve();
        var mean = flow.ForceOn("top").Y;
        flow.Traction("top")
            .Should()
            .AllSatisfy(traction =>
                (-traction.Value.Dot(traction.Normal) - mean)
                    .Should()
                    .BeApproximately(double.CosPi(traction.Position.X) / Math.PI, 1e-5)
            );
    }

    /// <summary>The managed solver, with a relative error of 1e-11 in each solution.</summary>
    private sealed class NoisySolver(int seed) : LinearSolver
    {
        public override Factorisation Analyse(SparsityPattern pattern) =>
            new Factors(Managed.Analyse(pattern), new Random(seed));

        private sealed class Factors(Factorisation exact, Random random) : Factorisation(exact.Pattern)
        {
            protected override void FactoriseCore(SparseMatrix matrix) => exact.Factorise(matrix);

            protected override void SolveCore(ReadOnlySpan<double> rightHandSide, Span<double> solution)
            {
                var values = exact.Solve(rightHandSide);
                var noise = 1e-11 * values.Max(Math.Abs);
                for (var row = 0; row < values.Length; row++)
                    solution[row] = values[row] + noise * (2 * random.NextDouble() - 1);
            }
        }
    }
}
