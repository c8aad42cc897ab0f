namespace FemCore;

/// <summary>MKL's PARDISO, which analyses once, and keeps its factors between solves.</summary>
internal sealed class PardisoSolver(MklLibrary library) : LinearSolver
{
    internal override int BytesPerEntry => sizeof(double);

    public static PardisoSolver? Find() => MklLibrary.Load() is { } library ? new PardisoSolver(library) : null;

    public override Factorisation Analyse(SparsityPattern pattern) => new Factors(pattern, library);

    private sealed class Factors : Factorisation
    {
        private const long PositiveDefinite = 2;
        private const long Unsymmetric = 11;

        private const long Analysis = 11;
        private const long Numbers = 22;
        private const long Substitution = 33;
        private const long Release = -1;

        private const long NoMemory = -2;
        private const long BadPivot = -4;

        // Places among the settings.
        private const int HasOwnSettings = 0;
        private const int Ordering = 1;
        private const int PerturbationExponent = 9;
        private const int Scaling = 10;
        private const int Matching = 12;
        private const int CountsFromZero = 34;

        private const long ByMetis = 2;
        private const long UsualPerturbation = 13;

        private readonly MklLibrary library;
        private readonly PardisoCall call;
        private bool isAnalysed;
        private GeneralSolve? careful;

        public Factors(SparsityPattern pattern, MklLibrary library)
            : base(pattern)
        {
            this.library = library;
            call = new PardisoCall(pattern.IsSymmetric ? PositiveDefinite : Unsymmetric);
            call.Settings[HasOwnSettings] = 1;
            call.Settings[Ordering] = ByMetis;
            call.Settings[PerturbationExponent] = UsualPerturbation;
            call.Settings[Scaling] = pattern.IsSymmetric ? 0 : 1;
            call.Settings[Matching] = pattern.IsSymmetric ? 0 : 1;
            call.Settings[CountsFromZero] = 1;
        }

        ~Factors() => Dispose(disposing: false);

        protected override void FactoriseCore(SparseMatrix matrix)
        {
            careful?.Dispose();
            careful = null;
            var scales = Pattern.IsSymmetric ? null : PivotScales.Of(matrix);
            var stored = matrix.WithDiagonal();
            var hadAnalysis = isAnalysed;
            call.Values = stored.ValueArray;
            if (!isAnalysed)
                Analyse(stored.Pattern);
            if (scales is null)
            {
                Require(library.Pardiso(call, Numbers, default, default));
                return;
            }

            // PARDISO perturbs small pivots in silence, and its matching of rows fits the values that it analysed.
            var refined = FactoriseGeneral(matrix, scales);
            if (refined is null && hadAnalysis)
            {
                Analyse(stored.Pattern);
                refined = FactoriseGeneral(matrix, scales);
            }

            careful = new GeneralSolve(matrix, refined);
        }

        protected override void SolveCore(ReadOnlySpan<double> rightHandSide, Span<double> solution)
        {
            if (careful is null)
                Substitute(rightHandSide, solution);
            else
                careful.Solve(rightHandSide, solution, this);
            GC.KeepAlive(this);
        }

        protected override void Dispose(bool disposing)
        {
            if (disposing)
                careful?.Dispose();
            Free();
            base.Dispose(disposing);
        }

        private void Analyse(SparsityPattern stored)
        {
            Free();
            call.RowStarts = Array.ConvertAll(stored.Rows.Starts, start => (long)start);
            call.Columns = Array.ConvertAll(stored.Rows.Members, column => (long)column);
            Require(library.Pardiso(call, Analysis, default, default));
            isAnalysed = true;
        }

        private void Free()
        {
            if (Array.Exists(call.Handle, pointer => pointer != 0))
                library.Pardiso(call, Release, default, default);
            Array.Clear(call.Handle);
            isAnalysed = false;
        }

        private RefinedSolve? FactoriseGeneral(SparseMatrix matrix, double[] scales)
        {
            var error = library.Pardiso(call, Numbers, default, default);
            if (error == BadPivot)
                return null;
            Require(error);
            return RefinedSolve.Test(matrix, scales, Substitute);
        }

        private void Substitute(ReadOnlySpan<double> rightHandSide, Span<double> solution) =>
            Require(library.Pardiso(call, Substitution, rightHandSide, solution));

        private void Require(long error)
        {
            if (error == NoMemory)
                throw new InsufficientMemoryException(
                    Invariant($"MKL ran out of memory for {Pattern.Size:N0} unknowns.")
                );
            if (error == BadPivot)
                throw new FactorisationException("The matrix is not positive definite, or is singular.");
            if (error != 0)
                throw new FactorisationException(Invariant($"MKL's PARDISO failed with its error {error}."));
            Parallelism.CancellationToken.ThrowIfCancellationRequested();
        }
    }
}
