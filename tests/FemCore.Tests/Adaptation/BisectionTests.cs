namespace FemCore.Tests;

public class BisectionTests
{
    private static readonly Dictionary<string, Mesh> Roots = new()
    {
        ["shuffled"] = Meshes.Shuffled(Meshes.Distorted(3), seed: 2).WithRegion("west", at => at.X < 0.4),
        ["periodic"] = Mesh.UnitSquare(3).WithPeriodicSides("left", "right"),
        ["ring"] = Mesh.Annulus(1, 2, 2, 9),
        ["far, in metres"] = Mesh.Rectangle((6e6, -7e5), (8e6, 0), 4, 2, grading: 0.5),
    };

    public static TheoryData<string> Names => [.. Roots.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Any_changes_keep_the_domain_its_names_and_its_seams(string name)
    {
        var root = Roots[name];
        foreach (var mesh in RandomMeshes(root).Select(grid => grid.Mesh))
        {
            mesh.Area.ShouldBeWithin(1e-12, of: root.Area);
            mesh.PeriodicSides.Should().Equal(root.PeriodicSides);

            // A hanging node would count as a boundary.
            Length(mesh, OuterFacets(mesh)).ShouldBeWithin(1e-8, of: Length(root, OuterFacets(root)));
            foreach (var boundary in root.BoundaryNames)
                Length(mesh, mesh.BoundaryFacets(boundary))
                    .ShouldBeWithin(1e-8, of: Length(root, root.BoundaryFacets(boundary)));
            foreach (var region in root.RegionNames)
                Area(mesh, region).ShouldBeWithin(1e-12, of: Area(root, region));
        }

        static IEnumerable<int> OuterFacets(Mesh mesh) =>
            Enumerable.Range(0, mesh.Facets.Count).Except(mesh.InteriorFacets());
        static double Length(Mesh mesh, IEnumerable<int> facets) => mesh.Integrate(facets, 12, _ => 1);
        static double Area(Mesh mesh, string region) => mesh.RegionCells(region).Sum(cell => mesh.CellAreas[cell]);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_transfer_keeps_the_integral_and_is_exact_on_a_finer_mesh(string name)
    {
        var grids = RandomMeshes(Roots[name]).ToList();
        var random = new Random(3);
        foreach (var (from, to) in grids.Zip(grids.Skip(1)))
        {
            foreach (
                var space in (Func<Mesh, FunctionSpace>[])
                    [
                        mesh => FunctionSpace.Continuous(mesh, 2),
                        mesh => FunctionSpace.Continuous(mesh, 4),
                        mesh => FunctionSpace.Discontinuous(mesh, 0),
                    ]
            )
            {
                var own = space(from.Mesh);
                var field = new Field(own, [.. Enumerable.Range(0, own.DofCount).Select(_ => random.NextDouble())]);
                to.TransferFrom(from, own, space(to.Mesh))(field)
                    .Integrate()
                    .ShouldBeWithin(1e-11, of: field.Integrate());

                var finer = from.Adapt(cell => cell % 3);
                var moved = finer.TransferFrom(from, own, space(finer.Mesh))(field);
                Square(moved).ShouldBeWithin(1e-11, of: Square(field));
            }
        }

        static double Square(Field field) => field.Space.Mesh.Integrate(16, point => Math.Pow(field.Value(point), 2));
    }

    [Theory]
    [InlineData(33, 64)]
    [InlineData(64, 64)]
    [InlineData(128, 128)]
    public void Equal_errors_get_the_fewest_cells_that_reach_the_aim(int aim, int cells)
    {
        var grid = new BisectedMesh(Mesh.UnitSquare(4));
        var cuts = grid.Equidistribute([.. Enumerable.Repeat(1.0, 32)], aim);
        grid.Adapt(cell => cuts[cell]).Mesh.Cells.Should().HaveCount(cells);
    }

    [Fact]
    public void A_transfer_to_a_poorer_space_is_refused()
    {
        var grid = new BisectedMesh(Mesh.UnitSquare(2));
        var finer = grid.Adapt(_ => 1);
        foreach (
            var from in new[] { FunctionSpace.Continuous(grid.Mesh, 2), FunctionSpace.Discontinuous(grid.Mesh, 1) }
        )
            Refuses<ArgumentException>(
                () => finer.TransferFrom(grid, from, FunctionSpace.Continuous(finer.Mesh, 1)),
                "*no lower degree, and no more continuous*"
            );
    }

    [Fact]
    public void Cells_keep_their_shapes_however_deep_and_merge_back_to_the_root()
    {
        var grid = new BisectedMesh(Mesh.UnitSquare(2));
        for (var round = 0; round < 30; round++)
        {
            var marked = grid.Mesh.Nearest((0.3, 0.1)).Cell;
            grid = grid.Adapt(cell => cell == marked ? 2 : 0);
        }

        // Halves of a square stay such halves.
        foreach (var (cell, area) in grid.Mesh.CellAreas.Index())
        {
            var nodes = grid.Mesh.CellNodes(cell);
            Enumerable
                .Range(0, 3)
                .Max(side => (nodes[side] - nodes[(side + 1) % 3]).LengthSquared)
                .ShouldBeWithin(1e-6, of: 4 * area);
        }

        grid.Adapt(_ => int.MinValue).Mesh.Should().BeSameAs(grid.Root);
    }

    [Fact]
    public void A_refinement_beyond_the_memory_or_a_bad_indicator_is_refused()
    {
        var grid = new BisectedMesh(Mesh.UnitSquare(1));
        Refuses<InsufficientMemoryException>(() => grid.Adapt(_ => int.MaxValue), "*cells*");
        Refuses<ArgumentException>(() => grid.Equidistribute([1, double.NaN], 8), "*finite error*");
    }

    [Fact]
    public void A_form_of_ones_own_reaches_an_accuracy_with_its_own_indicator()
    {
        var solver = new AdaptiveSolver<Field>(Twist, Kinks, field => [field.Integrate()]);

        // The torsion constant of a square, from Saint-Venant's series.
        var series = Enumerable.Range(0, 2000).Sum(k => Math.Tanh((k + 0.5) * Math.PI) / Math.Pow(2 * k + 1, 5));
        solver
            .Solve(Mesh.UnitSquare(2), 1e-8)
            .Solution.Integrate()
            .ShouldBeWithin(1e-8, of: (1 - 192 / Math.Pow(Math.PI, 5) * series) / 12);

        static Field Twist(Mesh mesh, int degree, Field? start)
        {
            var space = FunctionSpace.Continuous(mesh, degree);
            using var solver = new FormSolver(
                space,
                mesh.BoundaryNames.Aggregate(new Constraints(space), (held, name) => held.Fix(name, _ => 0))
            );
            return solver.Solve(
                new Form
                {
                    Cells = (point, local) =>
                    {
                        local.Add(1, point.Gradient, point.Gradient);
                        local.AddLoad(1, point.Value);
                    },
                }
            );
        }

        static IReadOnlyList<double> Kinks(Field field) =>
            field.Space.Mesh.IntegrateByCell(12, null, facet =>
                facet.IsBoundary
                    ? 0
                    : facet.Length * (field.Gradient(facet.Here) - field.Gradient(facet.There)).LengthSquared
            );
    }

    private static IEnumerable<BisectedMesh> RandomMeshes(Mesh root)
    {
        var random = new Random(1);
        var grid = new BisectedMesh(root);
        for (var round = 0; round < 6; round++)
            yield return grid = grid.Adapt(_ => round % 3 == 2 ? -random.Next(3) : random.Next(-4, 3));
    }
}
