namespace FemCore;

/// <summary>
/// A way to solve sparse linear systems: analyse a pattern once, factorise often, and solve more often still.
/// </summary>
public abstract class LinearSolver
{
    /// <summary>
    /// The default: supernodal Cholesky and LU in managed code, with nested dissection, SIMD and threads.
    /// Its LU raises small pivots and refines each solve where that is needed, as for a saddle point. If that fails
    /// too, <see cref="CSparse"/> takes over.
    /// </summary>
    public static LinearSolver Managed { get; } = new ManagedSolver();

    /// <summary>CSparse.NET: Cholesky, and LU with partial pivoting. Slow on large problems.</summary>
    public static LinearSolver CSparse { get; } = new CSparseSolver();

    /// <summary>
    /// Intel's PARDISO in <c>mkl_rt</c>, which is sought under <c>MKLROOT</c>, under <c>CONDA_PREFIX</c> and on the
    /// system's path. Without it, MathNet's provider serves if it passes a test; that factorises anew for each solve.
    /// </summary>
    /// <exception cref="DllNotFoundException">MKL was not found; the message says what to install.</exception>
    public static LinearSolver Mkl() =>
        (LinearSolver?)PardisoSolver.Find()
        ?? MathNetSolver.FindMkl()
        ?? throw new DllNotFoundException(
            "MKL was not found. Install it, for example conda-forge's package mkl, and set MKLROOT to its folder. "
                + "Add the package MathNet.Numerics.Providers.MKL and MathNet.Numerics.MKL.Win-x64 "
                + "for a second route on Windows. Its builds for Linux and macOS have no sparse solver."
        );

    /// <summary>The processes among which this solver shares a matrix. By default it is this one alone.</summary>
    public virtual ProcessGroup Processes => ProcessGroup.Alone;

    /// <summary>Does the work that depends on the pattern alone.</summary>
    /// <exception cref="InsufficientMemoryException">
    /// The factors would not fit; the message gives their size.
    /// </exception>
    public abstract Factorisation Analyse(SparsityPattern pattern);

    /// <summary>
    /// The least memory that this process needs for each entry of the factors, or 0 if that is not known.
    /// </summary>
    internal virtual int BytesPerEntry => 0;

    /// <summary>
    /// Analyses for a caller that corrects the defect, and so can use factors that are only approximate.
    /// </summary>
    internal virtual Factorisation AnalyseForCorrection(SparsityPattern pattern) => AnalyseToSolve(pattern);

    /// <summary>Analyses for a caller that relies on each solve. A solver from another assembly is checked.</summary>
    internal Factorisation AnalyseToSolve(SparsityPattern pattern) =>
        GetType().Assembly == typeof(LinearSolver).Assembly
            ? Analyse(pattern)
            : new CheckedFactorisation(Analyse(pattern), Processes);
}
