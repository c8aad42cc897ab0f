using System.Runtime.InteropServices;

namespace Petsc;

/// <summary>One PETSc matrix and its solver. The pattern stays, so PETSc reuses its analysis.</summary>
internal sealed unsafe class PetscFactorisation : Factorisation
{
    private const int AddValues = 2,
        FinalAssembly = 0,
        MatSpd = 15,
        OutOfMemory = 3,
        MumpsNegativePivots = 12;

    private readonly PetscLibrary library;
    private readonly MpiWorld world;
    private readonly RowOwnership rows;
    private readonly nint matrix,
        load,
        result;
    private nint solver,
        preconditioner;
    private bool hasFailed;

    public PetscFactorisation(PetscLibrary library, MpiWorld world, SparsityPattern pattern)
        : base(pattern)
    {
        using var turn = library.Gate.EnterScope();
        library.DestroyReleased();
        this.library = library;
        this.world = world;
        rows = new RowOwnership(world, pattern);
        try
        {
            fixed (
                byte* own = library.Integers(rows.OwnColumnCounts),
                    other = library.Integers(rows.OtherColumnCounts)
            )
                matrix = library.Get(
                    "MatCreateAIJ",
                    world.Communicator,
                    rows.OwnRows.Length,
                    rows.OwnRows.Length,
                    pattern.Size,
                    pattern.Size,
                    0,
                    (nint)own,
                    0,
                    (nint)other
                );
            load = library.Get("MatCreateVecs", matrix, 0);
            result = library.Get("MatCreateVecs", matrix, 0);
            CreateSolver();
        }
        catch (PetscException)
        {
            Dispose();
            throw;
        }
    }

    protected override ProcessGroup Processes => world;

    protected override void FactoriseCore(SparseMatrix share)
    {
        using var turn = library.Gate.EnterScope();
        library.DestroyReleased();
        Assemble(share);
        var failure = TryFactorise();
        while (failure is InsufficientMemoryException && library.TryWidenWorkspace())
            failure = TryFactorise();
        if (failure is not null)
            throw failure;
    }

    protected override void SolveCore(ReadOnlySpan<double> rightHandSide, Span<double> solution)
    {
        using var turn = library.Gate.EnterScope();
        var entries = (double*)library.Get("VecGetArray", load);
        for (var local = 0; local < rows.OwnRows.Length; local++)
            entries[local] = rightHandSide[rows.OwnRows[local]];
        library.Call("VecRestoreArray", load, (nint)(&entries));
        library.Call("KSPSolve", solver, load, result);
        if ((int)library.Get("KSPGetConvergedReason", solver) is var reason and < 0)
            throw new PetscException(
                Invariant($"PETSc's solver did not converge, for the KSPConvergedReason {reason}. Check PETSC_OPTIONS.")
            );

        solution.Clear();
        entries = (double*)library.Get("VecGetArray", result);
        for (var local = 0; local < rows.OwnRows.Length; local++)
            solution[rows.OwnRows[local]] = entries[local];
        library.Call("VecRestoreArray", result, (nint)(&entries));
        world.Sum(solution);
    }

    protected override void Dispose(bool disposing)
    {
        using var turn = library.Gate.EnterScope();
        library.Release("KSPDestroy", solver);
        library.Release("VecDestroy", load);
        library.Release("VecDestroy", result);
        library.Release("MatDestroy", matrix);
        if (world.Count == 1)
            library.DestroyReleased();
        base.Dispose(disposing);
    }

    private void CreateSolver()
    {
        solver = library.Get("KSPCreate", world.Communicator);
        preconditioner = library.Get("KSPGetPC", solver);
        library.SetType("KSPSetType", solver, "preonly"u8);
        library.SetType("PCSetType", preconditioner, Pattern.IsSymmetric ? "cholesky"u8 : "lu"u8);
        library.SetType("PCFactorSetMatSolverType", preconditioner, "mumps"u8);
        library.Call("KSPSetFromOptions", solver);
    }

    /// <summary>Why it failed, if it did. All processes get the same answer.</summary>
    private Exception? TryFactorise()
    {
        // After one failure, PETSc would skip every later factorisation by the same solver.
        if (hasFailed)
        {
            library.Release("KSPDestroy", solver);
            library.DestroyReleased();
            CreateSolver();
        }
        library.Call("KSPSetOperators", solver, matrix, matrix);
        library.Call("KSPSetUp", solver);
        Span<double> faults =
        [
            Math.Abs((int)library.Get("PCGetFailedReason", preconditioner)),
            Pattern.IsSymmetric ? NegativePivots() : 0,
        ];
        world.Maximum(faults);
        hasFailed = faults[0] + faults[1] > 0;
        if (faults[0] == OutOfMemory)
            return new InsufficientMemoryException("PETSc's factorisation ran out of memory. Use more processes.");
        var cause = Pattern.IsSymmetric
            ? "The matrix is not positive definite, or is singular."
            : "The matrix is singular.";
        return hasFailed ? new FactorisationException(cause) : null;
    }

    /// <summary>Both triangles are stored, so that any of PETSc's solvers can be chosen.</summary>
    private void Assemble(SparseMatrix share)
    {
        library.Call("MatZeroEntries", matrix);
        var numbers = new List<int>();
        for (var row = 0; row < Pattern.Size; row++)
        {
            var columns = Pattern.Rows[row];
            if (columns.IsEmpty)
                continue;
            numbers.Clear();
            foreach (var column in columns)
                numbers.Add(rows.Numbers[column]);
            var offDiagonal = columns[0] == row ? 1 : 0;
            var width = library.HasLongIntegers ? sizeof(long) : sizeof(int);
            fixed (
                byte* own = library.Integers(rows.Numbers.AsSpan(row, 1)),
                    others = library.Integers(CollectionsMarshal.AsSpan(numbers))
            )
            fixed (double* values = share.Values[Pattern.RowStarts[row]..])
            {
                AddBlock(1, own, columns.Length, others, values);
                if (Pattern.IsSymmetric)
                    AddBlock(columns.Length - offDiagonal, others + offDiagonal * width, 1, own, values + offDiagonal);
            }
        }

        library.Call("MatAssemblyBegin", matrix, FinalAssembly);
        library.Call("MatAssemblyEnd", matrix, FinalAssembly);
        if (Pattern.IsSymmetric)
            library.Call("MatSetOption", matrix, MatSpd, 1);
    }

    private void AddBlock(int height, byte* rowNumbers, int width, byte* columnNumbers, double* values) =>
        library.Call(
            "MatSetValues",
            matrix,
            height,
            (nint)rowNumbers,
            width,
            (nint)columnNumbers,
            (nint)values,
            AddValues
        );

    /// <summary>MUMPS goes on past a negative pivot, and only counts it.</summary>
    private int NegativePivots() =>
        Marshal.PtrToStringUTF8(library.Get("PCGetType", preconditioner)) == "cholesky"
        && Marshal.PtrToStringUTF8(library.Get("PCFactorGetMatSolverType", preconditioner)) == "mumps"
            ? Math.Max(
                0,
                (int)
                    library.Get(
                        "MatMumpsGetInfog",
                        library.Get("PCFactorGetMatrix", preconditioner),
                        MumpsNegativePivots
                    )
            )
            : 0;
}
