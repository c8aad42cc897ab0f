namespace Petsc;

/// <summary>PETSc or MPI reported an error. The message has its text.</summary>
public sealed class PetscException : Exception
{
    internal PetscException(string message)
        : base(message) { }
}
