namespace FemCore.Tests;

/// <summary>Operators in batches. The expected values are closed forms, or those of the same form point by point.</summary>
public class BatchTests
{
    private const JetParts All = JetParts.Value | JetParts.Gradient | JetParts.Hessian;

    public static TheoryData<string, int, bool> Cases =>
        new()
        {
            { "square", 1, true },
            { "square", 3, true },
            { "square", 0, false },
            { "periodic", 2, true },
            { "annulus", 4, true },
            { "annulus", 2, false },
            { "sector", 3, true },
        };

    [Theory]
    [MemberData(nameof(Cases))]
    public void An_operator_has_the_matrix_and_the_residual_of_its_form(string name, int degree, bool isContinuous)
    {
        var mesh = MeshNamed(name);
        var space = isContinuous ? FunctionSpace.Continuous(mesh, degree) : FunctionSpace.Discontinuous(mesh, degree);
        var known = Field.Interpolate(FunctionSpace.Continuous(mesh, 2), point => 1 + point.X * point.Y);
        var random = new Random(degree);
        var state = new Field(space, [.. space.DofPositions.Select(_ => random.NextDouble())]);
        var assembler = new Assembler(space);
        var batched = Batched(known);
        var wrapped = new Form
        {
            Cells = (point, local) => batched.Cells!(point, local),
            InteriorFacets = (facet, local) => batched.InteriorFacets!(facet, local),
            BoundaryFacets = (facet, local) => batched.BoundaryFacets!(facet, local),
        };

        foreach (var form in new[] { batched, wrapped })
        {
            RequireClose(
                assembler.AssembleResidual(form, state),
                assembler.AssembleResidual(PointByPoint(known), state)
            );
            RequireClose(assembler.AssembleResidual(form), assembler.AssembleResidual(PointByPoint(known)));
            RequireClose(
                assembler.AssembleMatrix(form).Values.ToArray(),
                assembler.AssembleMatrix(PointByPoint(known)).Values.ToArray()
            );
        }
    }

    /// <summary>−((1 + x) u')' = −2 − 4x has the solution x², which the elements hold.</summary>
    [Fact]
    public void A_coefficient_from_a_table_gives_the_exact_solution()
    {
        var mesh = Mesh.UnitSquare(5);
        var space = FunctionSpace.Continuous(mesh, 2);
        var points = Quadrature.OnTriangle(4).Points;
        var conductivity = new double[mesh.Cells.Count * points.Count];
        mesh.ForEachPoint(points, point => conductivity[point.Cell * points.Count + point.Index] = 1 + point.X);
        var cells = new CellOperator
        {
            Trial = JetParts.Gradient,
            Test = JetParts.Gradient,
            Flux = (point, in u, ref flux) => flux.Gradient = point.Read(conductivity) * u.Gradient,
            Load = (point, ref load) => load.Value = -2 - 4 * point.Position.X,
        };
        using var solver = new FormSolver(space, new Constraints(space).Fix("left", _ => 0).Fix("right", _ => 1));
        var solution = solver.Solve(new Form { Cells = cells.Integrand, Kind = MatrixKind.SymmetricPositiveDefinite });
        solution.Value((0.37, 0.2)).Should().BeApproximately(0.37 * 0.37, 1e-13);
    }

    [Fact]
    public void The_threads_do_not_change_a_bit()
    {
        var space = FunctionSpace.Continuous(Mesh.UnitSquare(13), 3);
        var field = Field.Interpolate(space, point => Math.Sin(3 * point.X + point.Y));
        var assembler = new Assembler(space);
        Residual(threads: 4).Should().Equal(Residual(threads: 1));

        double[] Residual(int threads)
        {
            using var limit = Parallelism.Limit(threads);
            return assembler.AssembleResidual(Batched(field), field);
        }
    }

    [Theory]
    [InlineData(JetParts.Gradient, JetParts.Value, MatrixKind.General, "*not finite*")]
    [InlineData(All, JetParts.Gradient, MatrixKind.General, "*Test does not name: Value*")]
    [InlineData(All, JetParts.Value, MatrixKind.SymmetricPositiveDefinite, "*declared symmetric*")]
    public void An_operator_that_is_not_as_declared_is_refused(
        JetParts trial,
        JetParts test,
        MatrixKind kind,
        string message
    )
    {
        var cells = new CellOperator
        {
            Trial = trial,
            Test = test,
            Flux = (_, in u, ref flux) => flux.Value = u.Value + u.Gradient.X,
        };
        var assembler = new Assembler(FunctionSpace.Continuous(Mesh.UnitSquare(2), 1));
        var assemble = () => assembler.AssembleMatrix(new Form { Cells = cells.Integrand, Kind = kind });
        assemble.Should().Throw<Exception>().WithMessage(message);
    }

    [Fact]
    public void A_flux_with_a_constant_term_is_refused()
    {
        var cells = Mass(flux: (_, in u, ref flux) => flux.Value = u.Value - 1);
        var assemble = () => Linear.AssembleMatrix(new Form { Cells = cells.Integrand });
        assemble.Should().Throw<ArgumentException>().WithMessage("*not linear*");
    }

    /// <summary>The integral of 1 + x + x² is 11/6 over the unit square, and 23/3 around it.</summary>
    [Fact]
    public void A_function_is_evaluated_with_what_it_has_captured_at_each_call()
    {
        var cells = Mass(
            load: (point, ref load) =>
            {
                for (var power = 0; power < 3; power++)
                    load.Value += point.Evaluate(at => Math.Pow(at.X, power));
            }
        );
        var facets = new FacetOperator
        {
            Trial = JetParts.Value,
            Test = JetParts.Value,
            Flux = (_, in here, in _, ref onHere, ref _) => onHere.Value = here.Value,
            Load = (facet, ref load, ref _) =>
            {
                for (var power = 0; power < 3; power++)
                    load.Value +=
                        facet.Evaluate(at => Math.Pow(at.Position.X, power)) / 2
                        + facet.Here.Evaluate(at => Math.Pow(at.X, power)) / 2;
            },
        };
        Linear.AssembleResidual(new Form { Cells = cells.Integrand }).Sum().Should().BeApproximately(11.0 / 6, 1e-13);
        Linear
            .AssembleResidual(new Form { BoundaryFacets = facets.Integrand })
            .Sum()
            .Should()
            .BeApproximately(23.0 / 3, 1e-7);
    }

    [Fact]
    public void A_branch_does_not_hide_a_part_that_was_not_asked_for() =>
        Lanes.IfPositive(double.NaN, 5, 1)[0].Should().Be(double.NaN);

    private static Assembler Linear => new(FunctionSpace.Continuous(Mesh.UnitSquare(3), 1));

    private static CellOperator Mass(CellFlux? flux = null, CellLoad? load = null) =>
        new()
        {
            Trial = JetParts.Value,
            Test = JetParts.Value,
            Flux = flux ?? ((_, in u, ref own) => own.Value = u.Value),
            Load = load,
        };

    private static Mesh MeshNamed(string name) =>
        name switch
        {
            "square" => Mesh.UnitSquare(3, grading: 0.5),
            "periodic" => Mesh.UnitSquare(3).WithPeriodicSides("left", "right"),
            "annulus" => Mesh.Annulus(1, 2, 2, 7),
            _ => Mesh.UnitSquare(3)
                .Map(at => (2 - at.Y) * new Vector2D(Math.Cos(at.X), Math.Sin(at.X)), order: 3)
                .WithPeriodicSides("left", "right"),
        };

    private static void RequireClose(double[] found, double[] wanted) =>
        found
            .Zip(wanted, (first, second) => Math.Abs(first - second))
            .Max()
            .Should()
            .BeLessThan(1e-11 * wanted.Max(Math.Abs));

    /// <summary>No term is symmetric, and each part of a jet meets another.</summary>
    private static Form PointByPoint(Field known)
    {
        return new Form
        {
            Cells = (point, local) =>
            {
                local.Add(known.Value(point), point.Hessian.XY, point.Value);
                local.Add(point.X, point.Value, point.Gradient.Dot(known.Gradient(point)));
                local.Add(point.CellArea, point.Gradient.Y + point.Value, point.Hessian.XX + point.Hessian.XY);
                local.Add(1, point.Value, point.Value);
                local.AddLoad(point.Y, point.Value);
            },
            InteriorFacets = OnFacet,
            BoundaryFacets = OnFacet,
        };

        void OnFacet(FacetPoint facet, LocalSystem local)
        {
            local.Add(facet.Length, facet.Jump.NormalDerivative, facet.Here.Value);
            local.Add(known.Value(facet.There), facet.Here.Value + facet.There.Hessian.YY, facet.There.Gradient.X);
            local.AddLoad(facet.Position.X, facet.Here.Value);
        }
    }

    private static Form Batched(Field known)
    {
        var cells = new CellOperator
        {
            Trial = All,
            Test = All,
            Flux = (point, in u, ref flux) =>
            {
                flux.Value = point.Value(known) * u.XY + u.Value;
                flux.Gradient = point.Position.X * u.Value * point.Jet(known, JetParts.Gradient).Gradient;
                flux.XX = flux.XY = point.CellArea * (u.Gradient.Y + u.Value);
            },
            Load = (point, ref load) => load.Value = point.Evaluate(at => at.Y),
        };
        var facets = new FacetOperator
        {
            Trial = All,
            Test = JetParts.Value | JetParts.Gradient,
            Flux = (facet, in here, in there, ref onHere, ref onThere) =>
            {
                onHere.Value = facet.Length * facet.Normal.Dot(here.Gradient - there.Gradient);
                onThere.Gradient = new LaneVector(facet.There.Value(known) * (here.Value + there.YY), 0);
            },
            Load = (facet, ref onHere, ref _) => onHere.Value = facet.Evaluate(at => at.Position.X),
        };
        return new Form
        {
            Cells = cells.Integrand,
            InteriorFacets = facets.Integrand,
            BoundaryFacets = facets.Integrand,
        };
    }
}
