using FemCore.Verification;

namespace FemCore.Tests;

public class FormTests
{
    private static readonly Form Laplace = new()
    {
        Kind = MatrixKind.SymmetricPositiveDefinite,
        Cells = (point, local) => local.Add(1, point.Gradient, point.Gradient),
    };

    [Theory]
    [InlineData(1, false)]
    [InlineData(3, false)]
    [InlineData(3, true)]
    [InlineData(8, true)]
    public void An_interior_penalty_form_is_exact_on_polynomials(int degree, bool isContinuous)
    {
        var mesh = Meshes.Shuffled(Meshes.Distorted(2), degree);
        var check = () =>
            Verify.ExactOnPolynomials(
                isContinuous ? FunctionSpace.Continuous(mesh, degree) : FunctionSpace.Discontinuous(mesh, degree),
                exact => Poisson.For(exact)
            );
        check.Should().NotThrow();
    }

    [Fact]
    public void The_residual_is_the_load_less_the_matrix_times_the_state()
    {
        var mesh = Mesh.AnnularSector(1, 2, 1, 2, 3).WithPeriodicSides("start", "end");
        var space = FunctionSpace.Product(FunctionSpace.Continuous(mesh, 3), FunctionSpace.Discontinuous(mesh, 2));
        var random = new Random(1);
        var form = new Form
        {
            Cells = (point, local) =>
            {
                local.Add(point.X, point[0].Hessian, 2 * point[1].Hessian - (point[0].Hessian + point[1].Hessian));
                local.Add(
                    1,
                    point[1].Hessian * point.Position + point[0].Gradient,
                    3 * point[0].Gradient - point[1].Gradient
                );
                local.AddLoad(point.Y, -point[1].Laplacian);
            },
            InteriorFacets = (facet, local) =>
                local.Add(
                    facet.Length,
                    facet.Jump[0].NormalDerivative,
                    facet.There[1].Value + facet.Average[0].Laplacian
                ),
            BoundaryFacets = (facet, local) =>
                local.Add(facet.IsOn("inner") ? 1 : 2, facet.Here[1].Value, facet.Here[0].Value),
        };
        var assembler = new Assembler(space);
        var state = new Field(space, [.. Enumerable.Range(0, space.DofCount).Select(_ => random.NextDouble())]);
        var expected = assembler
            .AssembleLoad(form)
            .Zip(assembler.AssembleMatrix(form).Multiply(state.Coefficients), (load, product) => load - product)
            .ToArray();
        assembler
            .AssembleResidual(form, state)
            .Should()
            .Equal(expected, (a, b) => Math.Abs(a - b) < 1e-12 * expected.Max());
    }

    [Fact]
    public void A_row_may_have_more_entries_than_16_bits_count()
    {
        var space = FunctionSpace.Continuous(Mesh.Rectangle((0, 0), (3, 1), 70_000, 1), 1);
        var constraints = new Constraints(space);
        foreach (
            var dof in Enumerable
                .Range(1, space.DofCount - 1)
                .Where(dof => space.DofPositions[dof].Y == space.DofPositions[0].Y)
        )
            constraints.Tie(dof, 0);
        var mass = new Assembler(space, constraints).AssembleMatrix(
            Laplace with
            {
                Cells = (point, local) => local.Add(1, point.Value, point.Value),
            }
        );

        // The tied wall's function is 1 − y or y, and all functions sum to 1.
        mass.Pattern.RowStarts[1].Should().BeGreaterThan(ushort.MaxValue);
        mass.Multiply([.. Enumerable.Repeat(1.0, mass.Size)])[0].ShouldBeWithin(1e-10, 1.5);
    }

    [Theory]
    [InlineData(MatrixKind.General)]
    [InlineData(MatrixKind.SymmetricPositiveDefinite)]
    public void A_tied_wall_floats_to_the_level_that_its_flux_asks_for(MatrixKind kind)
    {
        var space = FunctionSpace.Continuous(Meshes.Distorted(4), 2);
        var constraints = new Constraints(space).Fix("bottom", _ => 1);
        var top = space.Mesh.BoundaryFacets("top").SelectMany(facet => space.FacetDofs(facet)).Distinct().ToArray();
        foreach (var (dof, master) in top.Zip(top.Skip(1)))
            constraints.Tie(dof, master);
        var form = Laplace with
        {
            Kind = kind,
            BoundaryFacets = (facet, local) =>
                local.AddLoad(facet.IsOn("top") ? 6 * facet.Position.X : 0, facet.Here.Value),
        };

        // One plain solve, since defect correction would hide a wrong matrix.
        var assembler = new Assembler(space, constraints);
        var matrix = assembler.AssembleMatrix(form);
        using var factors = LinearSolver.Managed.Analyse(matrix.Pattern);
        factors.Factorise(matrix);
        assembler.ToField(factors.Solve(assembler.AssembleLoad(form))).Value((0.2, 0.5)).ShouldBeWithin(1e-12, 2.5);
    }

    [Fact]
    public void A_removed_mode_has_zero_weight_and_absorbs_its_share_of_the_load()
    {
        var space = FunctionSpace.Continuous(Meshes.Distorted(3), 3);
        var mean = new Assembler(space).AssembleResidual(
            new() { Cells = (point, local) => local.AddLoad(1, point.Value) }
        );
        using var solver = new FormSolver(
            space,
            new Constraints(space).RemoveMode(Field.Interpolate(space, _ => 1), mean)
        );
        var solution = solver.Solve(
            Laplace with
            {
                Cells = Laplace.Cells + ((point, local) => local.AddLoad(12 * point.X, point.Value)),
            }
        );
        solution.Value((0.25, 0.4)).ShouldBeWithin(1e-12, 3 * 0.0625 - 2 * 0.015625 - 0.5);
    }

    [Fact]
    public void A_nonlinear_iteration_solves_for_a_conductivity_that_depends_on_the_solution()
    {
        // With the conductivity 1 + u, u + u²/2 is linear.
        var space = FunctionSpace.Continuous(Mesh.UnitSquare(4), 6);
        using var solver = new FormSolver(space, new Constraints(space).Fix("left", _ => 0).Fix("right", _ => 2));
        new NonlinearIteration(Step)
            .Run([Field.Zero(space)])[0]
            .Value((0.5, 0.3))
            .ShouldBeWithin(1e-5, Math.Sqrt(5) - 1);
        Refuses<ConvergenceException>(
            () => new NonlinearIteration(Step) { MaximumIterations = 2 }.Run([Field.Zero(space)]),
            "*2 steps*"
        )
            .History.Should()
            .HaveCount(2);

        Field[] Step(IReadOnlyList<Field> fields, Linearisation linearisation)
        {
            var form = Laplace with
            {
                Cells = (point, local) => local.Add(1 + fields[0].Value(point), point.Gradient, point.Gradient),
            };
            if (linearisation != Linearisation.Previous)
                solver.Factorise(form);
            return [solver.Correct(form, fields[0])];
        }
    }

    [Fact]
    public void Faulty_forms_and_constraints_are_refused()
    {
        var space = FunctionSpace.Continuous(Mesh.UnitSquare(2), 1);
        var assembler = new Assembler(space);
        Refuses<ArgumentException>(
            () =>
                assembler.AssembleMatrix(
                    Laplace with
                    {
                        Cells = (point, local) => local.Add(1, point.Gradient.X, point.Value),
                    }
                ),
            "*declared symmetric*"
        );
        Refuses<ArithmeticException>(
            () =>
                assembler.AssembleMatrix(
                    new() { Cells = (point, local) => local.Add(double.NaN, point.Value, point.Value) }
                ),
            "*not finite near*"
        );
        Refuses<InvalidOperationException>(
            () => new Assembler(FunctionSpace.Product(space, space)).AssembleMatrix(Laplace),
            "*Choose one*"
        );
        Refuses<ArgumentException>(() => new Assembler(space, new Constraints(space).Tie(0, 1).Tie(1, 0)), "*circle*");
        using var solver = new FormSolver(FunctionSpace.Continuous(Meshes.Distorted(3), 2));
        Refuses<ArithmeticException>(
            () => solver.Solve(new() { Cells = Laplace.Cells + ((point, local) => local.AddLoad(1, point.Value)) }),
            "*singular*"
        );
    }
}
