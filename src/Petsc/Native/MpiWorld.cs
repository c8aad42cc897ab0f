namespace Petsc;

/// <summary>
/// All processes of the job. Open MPI's handles are addresses of its globals; those of MPICH and its relatives are
/// fixed integers.
/// </summary>
internal sealed unsafe class MpiWorld : ProcessGroup
{
    private readonly PetscLibrary library;
    private readonly nint inPlace;
    private readonly nint doubleType;
    private readonly nint sum;
    private readonly nint maximum;

    public MpiWorld(PetscLibrary library)
    {
        this.library = library;
        var world = library.Export("PETSC_COMM_WORLD");
        (Communicator, inPlace, doubleType, sum, maximum) =
            library.TryExport("ompi_mpi_double") is { } type
                ? (*(nint*)world, 1, type, library.Export("ompi_mpi_op_sum"), library.Export("ompi_mpi_op_max"))
            : *(int*)world == 0x44000000
                ? ((nint)(*(int*)world), (nint)(-1), (nint)0x4C00080B, (nint)0x58000003, (nint)0x58000001)
            : throw new PetscException("This PETSc was built with neither Open MPI nor an MPI of the MPICH family.");
        Count = (int)library.Get("MPI_Comm_size", Communicator);
        Rank = (int)library.Get("MPI_Comm_rank", Communicator);
    }

    public nint Communicator { get; }

    public override int Count { get; }

    public override int Rank { get; }

    public override void Sum(Span<double> values) => Reduce(values, sum);

    public void Maximum(Span<double> values) => Reduce(values, maximum);

    private void Reduce(Span<double> values, nint operation)
    {
        if (Count == 1 || values.IsEmpty)
            return;

        // MPI only advises that all processes get the same bits from an all-reduce, and they must, to take the same
        // branches.
        fixed (double* data = values)
        {
            library.Call(
                "MPI_Reduce",
                Rank == 0 ? inPlace : (nint)data,
                Rank == 0 ? (nint)data : 0,
                values.Length,
                doubleType,
                operation,
                0,
                Communicator
            );
            library.Call("MPI_Bcast", (nint)data, values.Length, doubleType, 0, Communicator);
        }
    }
}
