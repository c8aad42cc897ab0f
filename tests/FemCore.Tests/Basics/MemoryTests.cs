namespace FemCore.Tests;

[Collection(nameof(Alone))]
public class MemoryTests
{
    [Fact]
    public void What_cannot_fit_is_refused_with_its_need()
    {
        var mesh = Mesh.UnitSquare(300);
        var space = FunctionSpace.Continuous(mesh, 4);
        using var limit = new MemoryLimit(megabytes: 100);
        Refuses<InsufficientMemoryException>(
            () => Mesh.Annulus(1, 2, 100, 2000),
            "A mesh of 400,000 cells needs * MB or more*"
        );
        Refuses<InsufficientMemoryException>(
            () => FunctionSpace.Product(Enumerable.Repeat(space, 100)),
            "A product of 100 spaces*GB*"
        );
        Refuses<InsufficientMemoryException>(() => new FormSolver(space), "A solve for 1,442,401 dofs needs*");
    }

    [Fact]
    public void Native_memory_counts_until_it_is_freed()
    {
        using var limit = new MemoryLimit(megabytes: 1000);
        var require = () => Capacity.RequireMemory(8e8, "It");
        using (new NativeBuffer(800_000_000))
            require.Should().Throw<InsufficientMemoryException>();
        require.Should().NotThrow();
    }

    [Fact]
    public void Memory_that_runs_out_is_named()
    {
        using var limit = new MemoryLimit(megabytes: 100);
        Refuses<InsufficientMemoryException>(
            () => Capacity.Attempt("The table", () => new double[200_000_000]),
            "The table needs more than the * that*"
        )
            .InnerException.Should()
            .BeOfType<OutOfMemoryException>();
    }

    [Fact]
    public void A_solver_that_could_not_get_more_precision_still_works()
    {
        var space = FunctionSpace.Continuous(Mesh.UnitSquare(100), 2);
        using var solver = new FormSolver(space, FailureTests.Walls(space));
        solver.Factorise(FailureTests.Diffusion(_ => 1, load: 8));

        // This takes the room for factors in double precision, and leaves the heap itself alone.
        var taken = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        Capacity.CountNative(taken);
        var failure = Record.Exception(() =>
            solver.Factorise(FailureTests.Diffusion(at => Math.Abs(at.X - 0.5) < 0.25 ? 1e11 : 1, load: 8))
        );
        Capacity.CountNative(-taken);
        failure.Should().BeOfType<InsufficientMemoryException>();
        Refuses<InvalidOperationException>(
            () => solver.Correct(FailureTests.Diffusion(_ => 1, load: 8), Field.Zero(space)),
            "*no factors*"
        );
        solver.Solve(FailureTests.Diffusion(_ => 1, load: 8)).Value((0.5, 0.5)).ShouldBeWithin(1e-12, 1);
    }
}
