namespace FemCore;

/// <summary>Counts of what a solver has done.</summary>
internal readonly record struct SolverWork(int Corrections, int Factorisations)
{
    public static SolverWork operator +(SolverWork left, SolverWork right) =>
        new(left.Corrections + right.Corrections, left.Factorisations + right.Factorisations);

    public static SolverWork operator -(SolverWork left, SolverWork right) =>
        new(left.Corrections - right.Corrections, left.Factorisations - right.Factorisations);
}
