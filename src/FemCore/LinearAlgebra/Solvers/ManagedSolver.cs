using System.Numerics.Tensors;

namespace FemCore;

/// <summary>The supernodal solver, with the checks that decide when it needs more precision or pivoting.</summary>
internal sealed class ManagedSolver(TileKernel kernel) : LinearSolver
{
    public ManagedSolver()
        : this(TileKernel.Widest)
    {
    }

    public override Factorisation Analyse(SparsityPattern pattern) => new Factors(pattern, kernel, isCorrected: false);

    internal override Factorisation AnalyseForCorrection(SparsityPattern pattern) => new Factors(pattern, kernel, isCorrected: true);

    private sealed class Factors : Factorisation
    {
        // Smaller factors stay in the cache, where halving them gains nothing.
        private const long EntriesWorthHalving = 1_000_000;

        private readonly FrontTree tree;
        private readonly TileKernel kernel;
        private readonly bool isCorrected;
        private SupernodalFactors factors;
        private Factorisation? pivoted;

        public Factors(SparsityPattern pattern, TileKernel kernel, bool isCorrected)
            : base(pattern)
        {
            (tree, this.kernel, this.isCorrected) = (new(pattern), kernel, isCorrected);
            factors = isCorrected && tree.Entries > EntriesWorthHalving ? new SupernodalFactors<float>(tree) : new SupernodalFactors<double>(tree);
        }

        private protected override void ReserveCore() => factors.CommitMemory();

        protected override void FactoriseCore(SparseMatrix matrix)
        {
            pivoted?.Dispose();
            pivoted = null;
            var badPivot = factors.Factorise(matrix.ValueArray, kernel);
            if (badPivot is null && factors is SupernodalFactors<float>)
            {
                if (CorrectsQuickly(matrix))
                    return;
                factors.Dispose();
                factors = new SupernodalFactors<double>(tree);
                badPivot = factors.Factorise(matrix.ValueArray, kernel);
            }

            if (Pattern.IsSymmetric && badPivot is { } unknown)
            {
                var place = Pattern.PositionOf is { } positionOf ? $"the unknown at {positionOf(unknown)}" : Invariant($"row {unknown}");
                throw new FactorisationException($"The matrix is not positive definite; this showed at {place}.");
            }

            if (Pattern.IsSymmetric || (badPivot is null && IsStable(matrix)))
                return;
            pivoted = CSparse.Analyse(Pattern);
            pivoted.Factorise(matrix);
        }

        protected override void SolveCore(ReadOnlySpan<double> rightHandSide, Span<double> solution)
        {
            if (pivoted is null)
                factors.Solve(rightHandSide, solution);
            else
                pivoted.Solve(rightHandSide).CopyTo(solution);
        }

        protected override void Dispose(bool disposing)
        {
            factors.Dispose();
            pivoted?.Dispose();
            base.Dispose(disposing);
        }

        private static double[] Probe(int size)
        {
            var probe = new double[size];
            for (var index = 0; index < size; index++)
                probe[index] = 1 + (uint)(index * 2654435761L) / 4294967296.0;
            return probe;
        }

        /// <summary>Whether one correction removes nearly all of a smooth error, the kind that rounded factors treat worst.</summary>
        private bool CorrectsQuickly(SparseMatrix matrix)
        {
            var (smooth, recovered) = (new double[matrix.Size], new double[matrix.Size]);
            factors.Solve(Probe(matrix.Size), smooth);
            factors.Solve(matrix.Multiply(smooth), recovered);
            return TensorPrimitives.Distance(smooth, recovered) < 0.01 * TensorPrimitives.Norm(smooth);
        }

        /// <summary>Whether the backward error is small in every row, which fails when a small pivot has let the entries grow.</summary>
        private bool IsStable(SparseMatrix matrix)
        {
            var (load, solution) = (matrix.Multiply(Probe(matrix.Size)), new double[matrix.Size]);
            factors.Solve(load, solution);
            var product = matrix.Multiply(solution);
            var tolerance = (isCorrected ? 1e-7 : 1e-12) * Math.Abs(TensorPrimitives.MaxMagnitude(solution));
            for (var row = 0; row < load.Length; row++)
            {
                var size = TensorPrimitives.SumOfMagnitudes(matrix.Values[Pattern.RowStarts[row]..Pattern.RowStarts[row + 1]]);
                if (!(Math.Abs(product[row] - load[row]) <= tolerance * size))
                    return false;
            }

            return double.IsFinite(tolerance);
        }
    }
}
