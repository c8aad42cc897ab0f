namespace Petsc;

/// <summary>
/// The system's PETSc as a linear solver: MUMPS, unless the variable <c>PETSC_OPTIONS</c> selects something else.
/// Under <c>mpirun</c>, each process assembles and holds its share of the matrix and the factor. All must make the same
/// calls in the same order, which rules out solves on several threads. In a single process, threads take turns.
/// </summary>
public sealed class PetscSolver : LinearSolver
{
    // MPI can be started only once in a process.
    private static readonly Lock Gate = new();
    private static PetscSolver? started;

    private readonly PetscLibrary library;
    private readonly MpiWorld world;

    private PetscSolver(string? path)
    {
        library = new PetscLibrary(LibrarySearch.Load(path));
        world = new MpiWorld(library);

        // After a failure, finalising would wait for processes that are still at work. Leaving without it makes mpirun
        // end them.
        AppDomain.CurrentDomain.ProcessExit += (_, _) =>
        {
            if (Environment.ExitCode == 0)
                library.Finalise();
        };
    }

    /// <inheritdoc/>
    public override ProcessGroup Processes => world;

    /// <summary>
    /// Loads PETSc and starts MPI, or returns the solver that did. Both are shut down when the process ends.
    /// </summary>
    /// <param name="library">
    /// The shared library. By default it is <c>PETSC_LIBRARY</c>, or lies under <c>PETSC_DIR</c>, or has one of the
    /// usual names.
    /// </param>
    /// <exception cref="DllNotFoundException">PETSc was not found; the message says what to install.</exception>
    /// <exception cref="PetscException">
    /// It does not use real numbers in double precision, or failed to start.
    /// </exception>
    public static PetscSolver Start(string? library = null)
    {
        lock (Gate)
            return started ??= new PetscSolver(library);
    }

    /// <inheritdoc/>
    public override Factorisation Analyse(SparsityPattern pattern) => new PetscFactorisation(library, world, pattern);
}
