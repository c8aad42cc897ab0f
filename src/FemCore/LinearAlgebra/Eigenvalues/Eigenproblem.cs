using System.Numerics;
using System.Numerics.Tensors;

namespace FemCore;

/// <summary>
/// K x = λ M x, symmetric or not, where M may be singular. The eigenvalues near a shift σ are the largest of
/// (K − σ M)⁻¹ M, which a restarted block Krylov method finds with one factorisation. Its block is as large as the
/// number that is wanted, so repeated eigenvalues are found as often as they occur.
/// </summary>
/// <param name="stiffness">K.</param>
/// <param name="mass">M.</param>
public sealed class Eigenproblem(SparseMatrix stiffness, SparseMatrix mass)
{
    // Assembly leaves an asymmetry of this share of a row.
    private const double Asymmetry = 1e-12;

    // The iteration cannot see the round-off of its solves. A residual may exceed its tolerance by this factor.
    private const double ResidualMargin = 100;
    private const double RoundOffResidual = 1e-12;

    /// <summary>The number σ near which to look, which must not be an eigenvalue itself. The default is 0.</summary>
    public double Shift { get; init; }

    /// <summary>The relative residual of the inverted problem at which to stop. The default is 1e-10.</summary>
    public double Tolerance { get; init; } = 1e-10;

    /// <summary>The number of block steps after which to give up. The default is 300.</summary>
    public int MaximumIterations { get; init; } = 300;

    /// <summary>By default <see cref="LinearSolver.Managed"/>.</summary>
    public LinearSolver? Solver { get; init; }

    /// <summary>The eigenpairs nearest to the shift, the nearest first.</summary>
    /// <exception cref="FactorisationException">The shift is an eigenvalue.</exception>
    /// <exception cref="ConvergenceException">They did not converge; it has the history.</exception>
    /// <exception cref="ArgumentException">The sizes differ, or there are fewer finite eigenvalues.</exception>
    public IReadOnlyList<Eigenpair> Solve(int count, CancellationToken cancellationToken = default)
    {
        RequireSettings(count);
        using var cancellation = Parallelism.CancelWith(cancellationToken);
        try
        {
            var solver = Solver ?? LinearSolver.Managed;
            var shifted = Shift == 0 ? stiffness : stiffness + -Shift * mass;

            // Each process has the whole matrix, and a parallel solver adds up their matrices.
            var share = solver.Processes.Rank == 0 ? shifted : 0 * shifted;
            using var factors = solver.AnalyseToSolve(share.Pattern);
            factors.Factorise(share);
            var isSymmetric = IsSymmetric(stiffness) && IsSymmetric(mass) && MayBeSemidefinite(mass);

            // The search in the inner product of M gives up if M proves to be indefinite.
            var found = (isSymmetric ? Search(factors, count, mass) : null) ?? Search(factors, count, weight: null)!;
            return [.. found.Select(ToEigenpair)];
        }
        catch (FactorisationException exception)
        {
            throw new FactorisationException(
                Invariant($"K − σ M is singular at the shift σ = {Shift}. If that is an eigenvalue, move the shift a ")
                    + $"little; if every shift fails, K and M share a null vector. {exception.Message}",
                exception
            );
        }
    }

    private static bool IsSymmetric(SparseMatrix matrix)
    {
        var probe = Probe.Positive(matrix.Size);
        var product = matrix.Multiply(probe);
        var mirrored = matrix.MultiplyTransposed(probe);
        var sizes = matrix.MultiplyMagnitudes(probe);
        return sizes.Index().All(row => Math.Abs(product[row.Index] - mirrored[row.Index]) <= Asymmetry * row.Item);
    }

    /// <summary>No entry of a semidefinite matrix exceeds the geometric mean of its two diagonal entries.</summary>
    private static bool MayBeSemidefinite(SparseMatrix matrix)
    {
        double[] roots = [.. Enumerable.Range(0, matrix.Size).Select(row => Math.Sqrt(matrix[row, row]))];
        return matrix
            .Entries()
            .All(entry => Math.Abs(entry.Value) <= (1 + Asymmetry) * roots[entry.Row] * roots[entry.Column]);
    }

    private void RequireSettings(int count)
    {
        if (stiffness.Size != mass.Size)
            throw new ArgumentException(
                Invariant($"K has size {stiffness.Size}, but M has size {mass.Size}. ")
                    + "Assemble both with the same space and constraints."
            );
        ArgumentOutOfRangeException.ThrowIfLessThan(count, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, stiffness.Size);
        if (!(double.IsFinite(Shift) && Tolerance > 0 && MaximumIterations > 0))
            throw new InvalidOperationException(
                "An eigenproblem needs a finite shift, and a positive tolerance and limit."
            );
        Capacity.RequireMemory(
            BlockKrylov.Bytes(stiffness.Size, count),
            Invariant($"The search for {count} eigenvalues")
        );
    }

    private List<RitzPair>? Search(Factorisation factors, int count, SparseMatrix? weight)
    {
        var basis = new KrylovBasis(vector => factors.Solve(mass.Multiply(vector)), weight);
        return new BlockKrylov(basis, mass.Size, count).Run(Tolerance, MaximumIterations);
    }

    private Eigenpair ToEigenpair(RitzPair pair)
    {
        var value = Shift + Complex.Reciprocal(pair.Value);
        var residual = Residual(value, pair.RealPart, pair.ImaginaryPart);
        if (residual <= Math.Max(ResidualMargin * Tolerance, RoundOffResidual))
            return new Eigenpair(value, pair.RealPart, pair.ImaginaryPart, residual);
        throw new ConvergenceException(
            Invariant($"The eigenvalue near {value.Real:G6} did not converge: round-off leaves its residual at ")
                + Invariant(
                    $"{residual:0.0e+0}. The shift {Shift} may be too close to another one, or nearly singular."
                ),
            [residual]
        );
    }

    private double Residual(Complex value, double[] real, double[] imaginary)
    {
        var stiffReal = stiffness.Multiply(real);
        var stiffImaginary = stiffness.Multiply(imaginary);
        var massReal = mass.Multiply(real);
        var massImaginary = mass.Multiply(imaginary);
        var residual = new double[real.Length];
        var magnitudes = new double[real.Length];
        for (var row = 0; row < real.Length; row++)
        {
            var inertia = value * new Complex(massReal[row], massImaginary[row]);
            residual[row] = (new Complex(stiffReal[row], stiffImaginary[row]) - inertia).Magnitude;
            magnitudes[row] = double.Hypot(real[row], imaginary[row]);
        }

        var sizes = stiffness.MultiplyMagnitudes(magnitudes);
        TensorPrimitives.MultiplyAdd(mass.MultiplyMagnitudes(magnitudes), value.Magnitude, sizes, sizes);
        var length = TensorPrimitives.Norm<double>(residual);
        return length == 0 ? 0 : length / TensorPrimitives.Norm<double>(sizes);
    }
}
