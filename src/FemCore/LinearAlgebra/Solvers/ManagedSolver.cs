namespace FemCore;

/// <summary>The supernodal solver, with the checks that decide when it needs more precision or pivoting.</summary>
internal sealed class ManagedSolver : LinearSolver
{
    internal override int BytesPerEntry => sizeof(float);

    public override Factorisation Analyse(SparsityPattern pattern) => new Factors(pattern, isCorrected: false);

    internal override Factorisation AnalyseForCorrection(SparsityPattern pattern) =>
        new Factors(pattern, isCorrected: true);

    private sealed class Factors : Factorisation
    {
        // Smaller factors stay in the cache, where halving them gains nothing.
        private const long EntriesWorthHalving = 1_000_000;

        // One correction with rounded factors must leave no more than this share of an error.
        private const double SlowestContraction = 0.01;

        // The largest backward error of an LU that has not pivoted, with and without defect correction after it.
        private const double CorrectedBackwardError = 1e-7;
        private const double PlainBackwardError = 1e-12;

        // The share of its scale to which a small pivot is raised. The root of the round-off balances the change to the
        // matrix against the growth of the entries, so that each step of refinement gains about eight digits.
        private const double PivotFloor = 1e-8;

        private readonly FrontTree tree;
        private readonly bool isCorrected;
        private readonly bool mayRound;

        // Null after an attempt to take more memory has failed.
        private SupernodalFactors? stored;

        // What solves: the stored factors or a view of them, unless they need care.
        private SupernodalFactors? factors;
        private GeneralSolve? careful;

        public Factors(SparsityPattern pattern, bool isCorrected)
            : base(pattern)
        {
            tree = new FrontTree(pattern);
            this.isCorrected = isCorrected;
            mayRound = isCorrected && tree.Entries > EntriesWorthHalving;
            stored = Allocate();
        }

        internal override bool KeepsMatrix => careful is not null;

        private protected override void ReserveCore() => stored?.CommitMemory();

        protected override void FactoriseCore(SparseMatrix matrix)
        {
            careful?.Dispose();
            careful = null;
            if (!Pattern.IsSymmetric && Diagonal.Contains(0))
            {
                careful = new GeneralSolve(matrix, WithRaisedPivots(matrix, PivotScales.Of(matrix)));
                return;
            }

            factors = stored ??= Allocate();
            var badPivot = stored.Factorise(matrix.ValueArray, TileKernel.Widest);
            if (badPivot is null && mayRound)
            {
                // The precision depends on this matrix alone and not on earlier ones, so that a resumed run has the
                // same bits.
                factors = stored.Rounded();
                if (CorrectsQuickly(factors, matrix))
                    return;
                factors = InDoublePrecision(matrix);
            }

            if (Pattern.IsSymmetric && badPivot is { } unknown)
                throw new FactorisationException(
                    $"The matrix is not positive definite, or is singular; this showed at {Pattern.Describe(unknown)}."
                );
            if (Pattern.IsSymmetric || (badPivot is null && IsStable(factors, matrix)))
                return;
            var scales = PivotScales.Of(matrix);
            var asItIs = badPivot is null ? RefinedSolve.Test(matrix, scales, InDoublePrecision(matrix).Solve) : null;
            careful = new GeneralSolve(matrix, asItIs ?? WithRaisedPivots(matrix, scales));
        }

        protected override void SolveCore(ReadOnlySpan<double> rightHandSide, Span<double> solution)
        {
            if (careful is null)
                factors!.Solve(rightHandSide, solution);
            else
                careful.Solve(rightHandSide, solution, this);
        }

        protected override void Dispose(bool disposing)
        {
            stored?.Dispose();
            careful?.Dispose();
            base.Dispose(disposing);
        }

        private SupernodalFactors Allocate() =>
            mayRound ? new TypedFactors<float>(tree) : new TypedFactors<double>(tree);

        private SupernodalFactors InDoublePrecision(SparseMatrix matrix)
        {
            if (stored is TypedFactors<double>)
                return stored;
            var precise = WidenStorage();
            precise.Factorise(matrix.ValueArray, TileKernel.Widest);
            return precise;
        }

        private SupernodalFactors WidenStorage()
        {
            if (stored is TypedFactors<double>)
                return stored;
            stored?.Dispose();
            stored = null;
            return stored = new TypedFactors<double>(tree);
        }

        private RefinedSolve? WithRaisedPivots(SparseMatrix matrix, double[] scales)
        {
            var precise = WidenStorage();
            var badPivot = precise.Factorise(
                matrix.ValueArray,
                TileKernel.Widest,
                Array.ConvertAll(scales, scale => PivotFloor * scale)
            );
            return badPivot is null ? RefinedSolve.Test(matrix, scales, precise.Solve) : null;
        }

        /// <summary>
        /// Whether one correction removes nearly all of a smooth error, the kind that rounded factors treat worst.
        /// </summary>
        private static bool CorrectsQuickly(SupernodalFactors factors, SparseMatrix matrix)
        {
            var smooth = new double[matrix.Size];
            var recovered = new double[matrix.Size];
            factors.Solve(Probe.Positive(matrix.Size), smooth);
            factors.Solve(matrix.Multiply(smooth), recovered);
            var error = Vectors.Difference(smooth, recovered);
            return Vectors.Dot(error, error) < SlowestContraction * SlowestContraction * Vectors.Dot(smooth, smooth);
        }

        /// <summary>
        /// Whether the backward error is small in every row, which fails when a small pivot has let the entries grow.
        /// </summary>
        private bool IsStable(SupernodalFactors factors, SparseMatrix matrix)
        {
            var load = matrix.Multiply(Probe.Positive(matrix.Size));
            var solution = new double[matrix.Size];
            factors.Solve(load, solution);
            var tolerance =
                (isCorrected ? CorrectedBackwardError : PlainBackwardError) * Vectors.LargestMagnitude(solution);
            return double.IsFinite(tolerance) && Balances(matrix, solution, load, tolerance);
        }

        /// <summary>Whether each row's residual is within a tolerance, times the sum of the magnitudes of its entries.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static bool Balances(SparseMatrix matrix, double[] solution, double[] load, double tolerance)
        {
            var starts = matrix.Pattern.RowStarts;
            var columns = matrix.Pattern.Columns;
            var values = matrix.Values;
            for (var row = 0; row < load.Length; row++)
            {
                var (product, size) = (0.0, 0.0);
                for (var entry = starts[row]; entry < starts[row + 1]; entry++)
                {
                    product += values[entry] * solution[columns[entry]];
                    size += Math.Abs(values[entry]);
                }

                if (!(Math.Abs(product - load[row]) <= tolerance * size))
                    return false;
            }

            return true;
        }
    }
}
