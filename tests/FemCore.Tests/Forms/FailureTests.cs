namespace FemCore.Tests;

/// <summary>A solve is right, or says why it is not.</summary>
public class FailureTests
{
    private static readonly FunctionSpace Space = FunctionSpace.Continuous(Mesh.UnitSquare(8), 2);

    public static TheoryData<int, MatrixKind, bool> SingularCases
    {
        get
        {
            var cases = new TheoryData<int, MatrixKind, bool>();
            foreach (var cells in (int[])[3, 4, 5, 8, 13, 21])
            {
                foreach (var kind in Enum.GetValues<MatrixKind>())
                    cases.Add(cells, kind, cells % 2 == 1);
            }

            return cases;
        }
    }

    [Theory]
    [MemberData(nameof(SingularCases))]
    public void A_problem_without_boundary_conditions_is_refused_as_singular(
        int cells,
        MatrixKind kind,
        bool usesCSparse
    )
    {
        var space = FunctionSpace.Continuous(Meshes.Distorted(cells), 2);
        var form = Diffusion(_ => 1e21, load: 1) with { Kind = kind };
        var linearSolver = usesCSparse ? LinearSolver.CSparse : LinearSolver.Managed;
        Refuses<FactorisationException>(
            () =>
            {
                var assembler = new Assembler(space);
                var matrix = assembler.AssembleMatrix(form);
                using var factors = linearSolver.Analyse(matrix.Pattern);
                factors.Factorise(matrix);
                return factors.Solve(assembler.AssembleLoad(form));
            },
            "*singular*"
        );
        Refuses<FactorisationException>(
            () =>
            {
                using var solver = new FormSolver(space, solver: linearSolver);
                solver.Factorise(form);
                return solver.Correct(form, Field.Zero(space));
            },
            "*singular*"
        );
    }

    [Fact]
    public void Entries_of_very_different_sizes_are_not_taken_for_singular()
    {
        var matrix = SparseMatrix.FromEntries(2, [(0, 0, 1e40), (0, 1, 1), (1, 0, 1), (1, 1, 2e-40)]);
        using var factors = LinearSolver.Managed.Analyse(matrix.Pattern);
        factors.Factorise(matrix);
        factors.Solve([0, 1])[1].ShouldBeWithin(1e-14, 1e40);
    }

    [Theory]
    [InlineData(MatrixKind.General)]
    [InlineData(MatrixKind.SymmetricPositiveDefinite)]
    public void A_form_without_a_bilinear_term_is_refused(MatrixKind kind)
    {
        using var solver = Clamped();
        Refuses<FactorisationException>(
            () => solver.Solve(new() { Kind = kind, Cells = (point, local) => local.AddLoad(1, point.Value) }),
            "*singular*"
        );
    }

    [Fact]
    public void A_component_or_a_value_that_cannot_be_fixed_is_named()
    {
        Refuses<ArgumentException>(
            () => new Constraints(Space).Fix("left", _ => 0, component: 1),
            "There is no component 1*"
        );
        Refuses<ArgumentException>(
            () => FunctionSpace.Product(Space, Space).FacetDofs(0, component: -1),
            "There is no component -1*"
        );
        Refuses<ArgumentException>(
            () => new Constraints(Space).Fix("left", _ => double.NaN),
            "The value on 'left' is not finite*"
        );
    }

    [Fact]
    public void Factors_that_are_far_too_stiff_cannot_end_an_iteration()
    {
        using var solver = Clamped();
        var soft = Diffusion(_ => 1, load: 8);
        var stiff = Diffusion(at => at.X > 0.5 ? 1e12 : 1, load: 8);
        var start = solver.Solve(stiff);
        var iteration = new NonlinearIteration(
            (fields, linearisation) =>
            {
                if (linearisation != Linearisation.Previous)
                    solver.Factorise(soft);
                return [solver.Correct(soft, fields[0])];
            }
        );
        iteration.Run([start], Linearisation.Previous)[0].Value((0.75, 0.3)).ShouldBeWithin(1e-12, 0.75);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(1e9)]
    [InlineData(1e17)]
    public void Refinement_with_stale_factors_is_right_or_refused(double contrast)
    {
        using var solver = Clamped();
        var start = solver.Solve(Diffusion(at => at.X > 0.5 ? contrast : 1, load: 8));
        Field? solution = null;
        var failure = Record.Exception(() => solution = solver.Refine(Diffusion(_ => 1, load: 8), start));
        if (contrast < 10 || failure is null)
            solution!.Value((0.75, 0.3)).ShouldBeWithin(1e-7, 0.75);
        else
            failure.Should().BeOfType<ConvergenceException>();
    }

    [Fact]
    public void An_iteration_converges_to_a_solution_of_zero()
    {
        using var solver = Clamped();
        var iteration = new NonlinearIteration(
            (fields, linearisation) =>
            {
                var form = Diffusion(at => 1 + Math.Pow(fields[0].Value(at), 2), load: 0);
                if (linearisation != Linearisation.Previous)
                    solver.Factorise(form);
                return [solver.Correct(form, fields[0])];
            }
        )
        {
            Damping = 0.5,
            MaximumIterations = 10,
        };
        iteration.Run([Field.Interpolate(Space, at => at.X)])[0].Coefficients.ToArray().Should().AllBeEquivalentTo(0.0);
    }

    [Fact]
    public void An_iteration_that_runs_away_says_so()
    {
        // Bratu's problem −u″ = λ exp(u) has no solution beyond λ = 3.51.
        using var solver = Clamped();
        solver.Factorise(Diffusion(_ => 1, load: 0));
        var iteration = new NonlinearIteration(
            (fields, _) =>
                [
                    solver.Correct(
                        new Form
                        {
                            Cells =
                                Diffusion(_ => 1, 0).Cells
                                + ((at, local) => local.AddLoad(6 * Math.Exp(fields[0].Value(at)), at.Value)),
                        },
                        fields[0]
                    ),
                ]
        );
        Refuses<ConvergenceException>(() => iteration.Run([Field.Zero(Space)]), "*diverged*not finite*")
            .InnerException.Should()
            .BeOfType<ArithmeticException>();
    }

    [Fact]
    public void A_solver_throws_when_a_second_thread_enters()
    {
        using var solver = Clamped();
        Exception? intrusion = null;
        var intruder = new Lazy<bool>(() =>
        {
            var thread = new Thread(() =>
                intrusion = Record.Exception(() => solver.Solve(Diffusion(_ => 1, load: -1)))
            );
            thread.Start();
            return thread.Join(TimeSpan.FromMinutes(1));
        });
        solver.Solve(Diffusion(_ => intruder.Value ? 1 : 2, load: 8)).Value((0.5, 0.5)).ShouldBeWithin(1e-12, 1);
        intrusion.Should().BeOfType<InvalidOperationException>().Which.Message.Should().Contain("another thread");
    }

    [Fact]
    public void An_assembler_and_a_point_may_be_shared_between_threads()
    {
        var assembler = new Assembler(Space);
        var point = Space.Mesh.PointAt((0.25, 0.5));
        Field[] fields = [.. Enumerable.Range(0, 40).Select(factor => Field.Interpolate(Space, at => factor * at.X))];
        Parallel.For(0, 20_000, index =>
            fields[index % 40].Value(point).Should().BeApproximately(index % 40 / 4.0, 1e-13)
        );
        Parallel.For(1, 20, load => assembler.AssembleLoad(Diffusion(_ => 1, load)).Sum().ShouldBeWithin(1e-12, load));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_token_stops_a_solve_and_the_solver_still_works(bool usesCSparse)
    {
        using var source = new CancellationTokenSource();
        using var solver = Clamped(usesCSparse ? LinearSolver.CSparse : null);
        using (Parallelism.CancelWith(source.Token))
        {
            solver.Solve(Diffusion(_ => 1, load: 8)).Value((0.5, 0.5)).ShouldBeWithin(1e-12, 1);
            Refuses<OperationCanceledException>(
                () => solver.Solve(Diffusion(_ => source.CancelAsync() is null ? 0 : 1, load: 8)),
                "*"
            );
        }

        solver.Solve(Diffusion(_ => 1, load: 16)).Value((0.5, 0.5)).ShouldBeWithin(1e-12, 2);
    }

    [Fact]
    public void The_precision_of_factors_does_not_depend_on_earlier_ones()
    {
        var space = FunctionSpace.Continuous(Mesh.UnitSquare(100), 2);
        var uniform = Diffusion(_ => 1, load: 8);
        using var fresh = new FormSolver(space, Walls(space));
        using var used = new FormSolver(space, Walls(space));
        used.Factorise(Diffusion(at => Math.Abs(at.X - 0.5) < 0.25 ? 1e11 : 1, load: 8));
        used.Factorise(uniform);
        fresh.Factorise(uniform);
        var expected = fresh.Correct(uniform, Field.Zero(space));
        used.Correct(uniform, Field.Zero(space)).ShouldBeWithin(0, expected);

        // Only factors in single precision leave so large an error, so the comparison did involve them.
        Math.Abs(expected.Value((0.5, 0.5)) - 1).Should().BeInRange(1e-10, 1e-3);
    }

    /// <summary>−div(k ∇u) = load, which between the two walls gives load · x (1 − x) / 2 for k = 1.</summary>
    internal static Form Diffusion(Func<MeshPoint, double> conductivity, double load) =>
        new()
        {
            Cells = (point, local) =>
            {
                local.Add(conductivity(point), point.Gradient, point.Gradient);
                local.AddLoad(load, point.Value);
            },
        };

    internal static Constraints Walls(FunctionSpace space) =>
        new Constraints(space).Fix("left", _ => 0).Fix("right", _ => 0);

    private static FormSolver Clamped(LinearSolver? solver = null) => new(Space, Walls(Space), solver);
}
