namespace FemCore;

/// <summary>
/// Solves forms over one constrained space by defect correction: it evaluates the residual from the field, solves with
/// the factors, and adds. That removes the round-off in the assembled entries, and lets old factors serve a form that
/// has changed. It throws if two threads use it at once.
/// </summary>
public sealed class FormSolver : IDisposable
{
    private readonly Lock gate = new();
    private readonly LinearSolver solver;
    private readonly Assembler assembler;
    private readonly Factors factors;
    private (DefectCorrector Corrector, (Factorisation, ModeRemoval.Spring[]) Source)? prepared;

    /// <summary>Prepares to solve over a space.</summary>
    /// <param name="space">The space of the solution.</param>
    /// <param name="constraints">Conditions on its dofs; by default none.</param>
    /// <param name="solver">By default <see cref="LinearSolver.Managed"/>.</param>
    /// <exception cref="InsufficientMemoryException">
    /// No matrix on this space could be factorised; the message gives the need.
    /// </exception>
    public FormSolver(FunctionSpace space, Constraints? constraints = null, LinearSolver? solver = null)
        : this(space, constraints, solver ?? LinearSolver.Managed, unmoved: null) { }

    /// <summary>
    /// A solver that shares the analysis and the factors of one on the same mesh before it moved, if their unknowns are
    /// alike. Only one of them may work at a time, and disposing of either frees the factors.
    /// </summary>
    internal FormSolver(FunctionSpace space, Constraints? constraints, LinearSolver solver, FormSolver? unmoved)
    {
        this.solver = solver;
        if (unmoved is null)
            RequireMemory(space, new Form { Kind = MatrixKind.SymmetricPositiveDefinite });
        assembler = new Assembler(space, constraints, solver.Processes, unmoved?.assembler);
        ModeRemoval.ChooseAnchors(assembler.Unknowns);
        factors = unmoved is not null && assembler.SharesPatternsWith(unmoved.assembler) ? unmoved.factors : new();
    }

    /// <summary>The space of the solution.</summary>
    public FunctionSpace Space => assembler.Space;

    /// <summary>Whether rounded factors will not do, as where they would make Newton's method converge linearly.</summary>
    internal bool NeedsExactFactors { get; init; }

    internal bool HasFactors => factors.Springs is not null;

    /// <summary>The single corrections and the factorisations so far, with those of the solvers that share the factors.</summary>
    internal SolverWork Work => factors.Work;

    internal DefectCorrector Corrector
    {
        get
        {
            var springs = factors.Springs
                ?? throw new InvalidOperationException("There are no factors yet. Call Factorise first.");
            var latest = factors.Factorisation!;
            if (prepared?.Source != (latest, springs))
                prepared = (new(assembler, new(assembler.Unknowns, latest, springs), latest), (latest, springs));
            return prepared!.Value.Corrector;
        }
    }

    /// <summary>
    /// A lower bound on the bytes that a solve in a continuous scalar space needs, found without building anything.
    /// </summary>
    /// <param name="mesh">The mesh.</param>
    /// <param name="degree">The degree of the space.</param>
    /// <param name="form">The form, of which only the kind and the presence of interior facets count.</param>
    /// <param name="solver">By default <see cref="LinearSolver.Managed"/>.</param>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public static double LeastMemory(Mesh mesh, int degree, Form form, LinearSolver? solver = null) =>
        MemoryEstimate.Of(mesh, degree, form, solver ?? LinearSolver.Managed);

    /// <summary>Factorises a form, and corrects the defect until only round-off is left.</summary>
    /// <exception cref="FactorisationException">
    /// The matrix is singular, or not positive definite as declared.
    /// </exception>
    /// <exception cref="ConvergenceException">The matrix is too ill conditioned for double precision.</exception>
    public Field Solve(Form form)
    {
        using var use = Enter();
        Factorise(form);
        return new Refinement(Corrector, assembler.Unknowns, form).Run(Constrain(Field.Zero(Space)));
    }

    /// <summary>
    /// Builds and analyses the pattern of a form's matrix and takes the memory for its factors, without calling its
    /// integrands. <see cref="Factorise"/> does so when needed; this lets another thread do it ahead.
    /// </summary>
    /// <exception cref="InsufficientMemoryException">
    /// The matrix or its factors would not fit; the message gives their size.
    /// </exception>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public void Analyse(Form form)
    {
        using var use = Enter();
        FactorisationOf(form).Reserve();
    }

    /// <summary>
    /// Assembles and factorises a form's matrix. The analysis is done once, and kept while the pattern stays the same.
    /// </summary>
    /// <exception cref="FactorisationException">
    /// The matrix is singular, or not positive definite as declared.
    /// </exception>
    public void Factorise(Form form)
    {
        using var use = Enter();
        var analysed = FactorisationOf(form);
        var spare = !analysed.KeepsMatrix && factors.LastValues.TryGetTarget(out var last) ? last : null;
        var matrix = assembler.AssembleMatrix(form, spare);
        factors.LastValues.SetTarget(matrix.ValueArray);

        factors.Work += new SolverWork(Corrections: 0, Factorisations: 1);
        factors.Springs = null;
        var springs = ModeRemoval.AddSprings(matrix, assembler.Unknowns, assembler.Processes);
        Capacity.Attempt(FactorsName, () =>
        {
            analysed.Factorise(matrix);
            factors.Springs = springs;
            return Corrector.UntestedForm = form;
        });
    }

    /// <summary>
    /// One correction with the last factors. If they are those of the form's Jacobian at the state, this is a step of
    /// Newton's method. A state that only the round-off of a cancelling load would move is returned as it is.
    /// </summary>
    /// <param name="form">The form whose residual is wanted to vanish.</param>
    /// <param name="state">The present guess. Its constrained dofs are set first.</param>
    /// <exception cref="FactorisationException">The factors prove to be those of a singular matrix.</exception>
    public Field Correct(Form form, Field state) => CorrectOnce(form, state).Result;

    /// <summary>
    /// Corrects a guess with the last factors, which must be close to the form's, until only round-off is left.
    /// </summary>
    /// <exception cref="ConvergenceException">The factors are too far from the form's matrix.</exception>
    public Field Refine(Form form, Field guess)
    {
        using var use = Enter();
        return new Refinement(Corrector, assembler.Unknowns, form).Run(Constrain(guess));
    }

    /// <summary>
    /// The change of a field that the last factors give for a load on each dof. It leaves the fixed values as they are.
    /// The factors may be rounded, so use it to precondition an iteration.
    /// </summary>
    public Field Respond(ReadOnlySpan<double> load)
    {
        using var use = Enter();
        return load.Length == Space.DofCount
            ? Corrector.ApplyPreconditioner(load)
            : throw new ArgumentException(
                Invariant($"The space has {Space.DofCount} dofs, but the load has {load.Length}."),
                nameof(load)
            );
    }

    /// <summary>The residual of a form at a field, as <see cref="Assembler.AssembleResidual"/> gives it.</summary>
    public double[] Residual(Form form, Field state) => assembler.AssembleResidual(form, state);

    /// <summary>The field with the free dofs of this one, and the constrained dofs that follow from them.</summary>
    public Field Constrain(Field field) =>
        field.Space == Space
            ? assembler.Unknowns.Constrain(field)
            : throw new ArgumentException(
                "The field is in another space than the solver. Use TransferTo first.",
                nameof(field)
            );

    /// <summary>Changes the fixed values and the offsets of ties, as in time, and keeps the factors.</summary>
    /// <param name="constraints">They must fix and tie the same dofs as before, with the same weights.</param>
    public void Impose(Constraints constraints)
    {
        using var use = Enter();
        if (constraints.Space != Space || !assembler.Unknowns.TryTakeValuesOf(new Unknowns(constraints)))
            throw new ArgumentException(
                "New constraints may differ from the old in their values alone. Make a new solver for these.",
                nameof(constraints)
            );
    }

    /// <summary>Frees the factors.</summary>
    public void Dispose()
    {
        using var use = Enter();
        factors.Factorisation?.Dispose();
    }

    internal bool SharesFactorsWith(FormSolver? other) => factors == other?.factors;

    /// <summary><see cref="Correct"/>, with the size of the residual.</summary>
    internal Correction CorrectOnce(Form form, Field state)
    {
        using var use = Enter();
        factors.Work += new SolverWork(Corrections: 1, Factorisations: 0);
        var correction = Corrector.Correct(form, Constrain(state));
        return correction.IsRoundOff ? correction with { Result = correction.State } : correction;
    }

    private string FactorsName => Invariant($"The factorisation of {assembler.UnknownCount:N0} unknowns");

    private SoleUse Enter() => new(gate, nameof(FormSolver));

    private void RequireMemory(FunctionSpace space, Form form)
    {
        // A discontinuous space without facet terms falls apart into its cells, and has no fill.
        var coupled = space.Components.Where(component => component.IsContinuous || form.InteriorFacets is not null);
        var bytes = coupled.Sum(component => LeastMemory(space.Mesh, component.Degree, form, solver));
        Capacity.RequireMemory(bytes, Invariant($"A solve for {space.DofCount:N0} dofs"));
    }

    private Factorisation FactorisationOf(Form form)
    {
        if (factors.Factorisation is null)
            RequireMemory(Space, form);
        var pattern = assembler.LayoutOf(form).Pattern;
        if (factors.Factorisation?.Pattern == pattern)
            return factors.Factorisation;

        factors.Factorisation?.Dispose();
        factors.Factorisation = null;
        factors.Springs = null;
        return factors.Factorisation = Capacity.Attempt(FactorsName, () =>
            NeedsExactFactors ? solver.AnalyseToSolve(pattern) : solver.AnalyseForCorrection(pattern)
        );
    }

    /// <summary>What the solvers of a moving mesh share.</summary>
    private sealed class Factors
    {
        public Factorisation? Factorisation { get; set; }

        public SolverWork Work { get; set; }

        /// <summary>Those of the last matrix, which serve the next one unless the collector has taken them first.</summary>
        public WeakReference<double[]?> LastValues { get; } = new(null);

        /// <summary>Those in the matrix that was factorised last, or null if there are no factors.</summary>
        public ModeRemoval.Spring[]? Springs { get; set; }
    }
}
