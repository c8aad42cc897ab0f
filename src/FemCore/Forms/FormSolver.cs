using System.Numerics.Tensors;

namespace FemCore;

/// <summary>
/// Solves forms over one constrained space by defect correction: it evaluates the residual from the field, solves with
/// the factors, and adds. That removes the round-off in the assembled entries, and lets old factors serve a form that has changed.
/// Use it from one thread at a time.
/// </summary>
public sealed class FormSolver : IDisposable
{
    private const int MostCorrections = 60;

    private readonly LinearSolver solver;
    private readonly Assembler assembler;
    private readonly ModeRemoval modes;
    private Factorisation? factorisation;
    private (double[], double[], double[])? workspace;

    /// <summary>Prepares to solve over a space.</summary>
    /// <param name="space">The space of the solution.</param>
    /// <param name="constraints">Conditions on its dofs; by default none.</param>
    /// <param name="solver">By default <see cref="LinearSolver.Managed"/>.</param>
    public FormSolver(FunctionSpace space, Constraints? constraints = null, LinearSolver? solver = null)
    {
        this.solver = solver ?? LinearSolver.Managed;
        assembler = new(space, constraints, this.solver.Processes);
        modes = new(constraints?.Modes ?? [], assembler.Unknowns);
    }

    /// <summary>The space of the solution.</summary>
    public FunctionSpace Space => assembler.Space;

    /// <summary>Factorises a form, and corrects the defect until only round-off is left.</summary>
    /// <exception cref="FactorisationException">The matrix is singular, or not positive definite as declared.</exception>
    /// <exception cref="ConvergenceException">The matrix is too ill conditioned for double precision.</exception>
    public Field Solve(Form form)
    {
        Factorise(form);
        return Refine(form, Field.Zero(Space));
    }

    /// <summary>
    /// Builds and analyses the pattern of a form's matrix and takes the memory for its factors, without calling its integrands.
    /// <see cref="Factorise"/> does so when needed; this lets another thread do it ahead.
    /// </summary>
    /// <exception cref="InsufficientMemoryException">The matrix or its factors would not fit; the message gives their size.</exception>
    public void Analyse(Form form) => FactorisationOf(form).Reserve();

    /// <summary>Assembles and factorises a form's matrix. The analysis is done once, and kept while the pattern stays the same.</summary>
    /// <exception cref="FactorisationException">The matrix is singular, or not positive definite as declared.</exception>
    public void Factorise(Form form) => modes.Factorise(FactorisationOf(form), assembler.AssembleMatrix(form), assembler.Processes);

    /// <summary>
    /// One correction with the last factors. If they are those of the form's Jacobian at the state, this is a step of Newton's method.
    /// </summary>
    /// <param name="form">The form whose residual is wanted to vanish.</param>
    /// <param name="state">The present guess. Its constrained dofs are set first.</param>
    public Field Correct(Form form, Field state) => Correct(form, Constrain(state), out _, out _);

    /// <summary>Corrects a guess with the last factors, which must be close to the form's, until only round-off is left.</summary>
    /// <exception cref="ConvergenceException">The factors are too far from the form's matrix.</exception>
    public Field Refine(Form form, Field guess)
    {
        var (state, mixing, changes, acceptable) = (Constrain(guess), new AndersonMixing(10, [0]), new List<double>(), 1e-7);
        var (firstSize, floor) = (0.0, 0.0);
        while (changes.Count < MostCorrections)
        {
            var corrected = Correct(form, state, out var cancellation, out var removed);

            // A load whose terms cancel, such as a hydrostatic force, or that mostly drives a removed mode, determines the solution to fewer digits.
            if (changes.Count == 0)
                (acceptable, firstSize, floor) = (Math.Max(acceptable, 1e-12 * cancellation), corrected.LargestMagnitude, 1e-3 * removed);

            // Along a null vector the iterates run away, until any correction looks small beside them.
            if (corrected.LargestMagnitude > 1e4 * Math.Max(firstSize, floor))
                break;
            var previous = changes.Count > 0 ? changes[^1] : double.NaN;
            changes.Add(FieldChange.Relative(state, corrected, floor));
            var (rate, last) = (changes[^1] / previous, changes[^1]);
            if (last < 1e-15 || (changes.Count > 2 && rate * last < 1e-15) || (rate > 0.3 && last < acceptable))
                return corrected;
            state = rate > 0.01 ? Constrain(mixing.Next([state], [corrected])[0]) : corrected;
        }

        throw new ConvergenceException(
            "Defect correction did not converge: the matrix is singular, as when a boundary condition is missing, or too ill conditioned for double precision.",
            changes);
    }

    /// <summary>The field with the free dofs of this one, and the constrained dofs that follow from them.</summary>
    public Field Constrain(Field field)
    {
        if (field.Space != Space)
            throw new ArgumentException("The field is in another space than the solver. Use TransferTo first.", nameof(field));
        return assembler.Unknowns.Admit(field.Values) ? field : new(assembler.Unknowns.Impose([.. field.Values]), Space);
    }

    /// <summary>Frees the factors.</summary>
    public void Dispose() => factorisation?.Dispose();

    private Factorisation FactorisationOf(Form form)
    {
        var pattern = assembler.LayoutOf(form).Pattern;
        if (factorisation?.Pattern == pattern)
            return factorisation;
        factorisation?.Dispose();
        return factorisation = solver.AnalyseForCorrection(pattern);
    }

    private Field Correct(Form form, Field state, out double cancellation, out double removed)
    {
        if (factorisation is null)
            throw new InvalidOperationException("There are no factors yet. Call Factorise first.");
        var (byDof, residual, correction) = workspace ??= (new double[Space.DofCount], new double[assembler.UnknownCount], new double[assembler.UnknownCount]);
        Array.Clear(byDof);
        var largestTerm = assembler.AddResidual(form, state, byDof);
        assembler.Unknowns.Gather(byDof, residual);
        cancellation = residual.Length == 0 ? 0 : largestTerm / Math.Abs(TensorPrimitives.MaxMagnitude(residual));
        factorisation.Solve(residual, correction);
        removed = modes.Adjust(correction, state);
        return new(assembler.Unknowns.Expand(correction, state.Values), Space);
    }
}
