namespace FemCore;

/// <summary>One correction of a state.</summary>
/// <param name="State">The state.</param>
/// <param name="Result">The corrected state.</param>
/// <param name="Energy">
/// The residual times the correction, less what the rounding of the state would give. Its root is the residual's size
/// in the energy norm.
/// </param>
/// <param name="Cancellation">The largest term that was summed for the residual, over the largest sum.</param>
/// <param name="RemovedSize">How large the correction was before the removed modes were taken out of it, or 0.</param>
internal sealed record Correction(Field State, Field Result, double Energy, double Cancellation, double RemovedSize)
{
    /// <summary>Whether the residual is no more than the rounding errors in the load.</summary>
    public bool IsRoundOff { get; init; }
}

/// <summary>
/// Evaluates a residual from the field, solves with given factors and adds. It also knows the two ways in which a
/// relative change would never become small: the solution is zero, or the residual is nothing but round-off.
/// </summary>
internal sealed class DefectCorrector(Assembler assembler, ModeRemoval modes, Factorisation factorisation)
{
    private const double UnitRoundOff = 1.1e-16;

    // Only a residual whose terms cancel this far is worth the cost of comparing with their round-off.
    private const double DeepCancellation = 1e11;

    // How far a correction may exceed the response to one rounding of each term, and still be round-off.
    private const double RoundOffMargin = 16;

    // A correction that leaves less than this share of the state suggests that the solution is zero.
    private const double Annihilation = 1e-3;

    // A correction that meets less than this share of the stiffness that the factors promise runs along a null vector.
    private const double LeastStiffness = 0.01;

    private readonly Unknowns unknowns = assembler.Unknowns;
    private readonly double[] byDof = new double[assembler.Space.DofCount];
    private readonly double[] residual = new double[assembler.UnknownCount];
    private readonly double[] correction = new double[assembler.UnknownCount];
    private readonly double[] selected = new double[assembler.UnknownCount];

    /// <summary>The form of new factors, until their first correction has shown that it is not singular.</summary>
    public Form? UntestedForm { get; set; }

    public Correction Correct(Form form, Field state)
    {
        Array.Clear(byDof);
        var largestTerm = assembler.AddResidual(form, state, byDof);
        unknowns.Gather(byDof, residual);
        factorisation.Solve(residual, correction);
        var removedSize = modes.Adjust(correction, state, residual);
        RequireStiffness();

        var values = unknowns.Expand(correction, state.Values);
        var size = Vectors.LargestMagnitude(values);
        if (!double.IsFinite(size))
            throw new ArithmeticException("The corrected field is not finite.");
        var isZero = size < Annihilation * state.LargestMagnitude && IsSolvedByZero(form);
        var result = isZero ? Field.Zero(state.Space) : new Field(values, state.Space);
        var energy = Math.Abs(Vectors.Dot(correction, residual));
        var cancellation = largestTerm / Vectors.LargestMagnitude(residual);
        var found = new Correction(
            state,
            result,
            Math.Max(0, energy - RoundingEnergy(state)),
            cancellation,
            removedSize
        );

        // A correction that is within the rounding of the state, in its values and in its energy, passes any test as it is.
        var isNothing =
            found.Energy == 0
            && state.Components.Count == 1
            && Vectors.LargestMagnitude(correction) <= ConvergenceTest.RoundOff * size;
        return !isNothing && IsRoundOff(form, found) ? found with { Energy = 0, IsRoundOff = true } : found;
    }

    /// <summary>What the latest correction shows about each component, for a <see cref="ConvergenceTest"/>.</summary>
    /// <param name="formAt">The form whose residual is wanted at a state.</param>
    /// <param name="found">The correction.</param>
    /// <param name="tolerance">That of the test.</param>
    /// <param name="noise">The share of the whole field's magnitude that a stalled change may have.</param>
    /// <param name="floors">The least scale of each component.</param>
    public Defect[] Judge(Func<Field, Form> formAt, Correction found, double tolerance, double noise, double[] floors)
    {
        var after = found.IsRoundOff ? found.State : found.Result;
        var defects = ComponentChanges.Between(found.State, after, "the solution", noise, floors);
        if (found.IsRoundOff || found.Result.LargestMagnitude == 0 && IsSolvedByZero(formAt(found.Result)))
            return defects;

        double[] unbalanced = [.. residual];
        var relative = new Lazy<double[]>(() => RelativeResiduals(formAt, found.State, unbalanced, tolerance, floors));
        return [.. defects.Select((defect, index) => defect with { Residual = () => relative.Value[index] })];
    }

    public Field ApplyPreconditioner(ReadOnlySpan<double> load)
    {
        load.CopyTo(byDof);
        unknowns.Gather(byDof, residual);
        factorisation.Solve(residual, correction);
        modes.Adjust(correction, state: null, residual);
        return new Field(unknowns.Spread(correction), assembler.Space);
    }

    /// <summary>
    /// Whether a correction is no more than the response to the rounding errors in the load. Those in the state's own
    /// terms do not count, or a state that has run away would excuse any correction.
    /// </summary>
    private bool IsRoundOff(Form form, Correction found)
    {
        if (!(found.Cancellation > DeepCancellation))
            return false;
        var termSizes = new double[byDof.Length];
        Array.Clear(byDof);
        assembler.AddResidual(form, state: null, byDof, termSizes);
        var load = unknowns.Gather(termSizes);
        Probe.Scatter(load);
        var response = factorisation.Solve(load, new double[load.Length]);
        modes.Adjust(response, state: null, load);

        // Components may differ in their units, so each is judged by itself.
        var noise = new Field(unknowns.Spread(response), assembler.Space);
        return (found.Result - found.State)
            .Components.Zip(noise.Components)
            .All(pair => pair.First.LargestMagnitude <= RoundOffMargin * UnitRoundOff * pair.Second.LargestMagnitude);
    }

    private double RoundingEnergy(Field state) =>
        Math.Pow(RoundOffMargin * UnitRoundOff, 2)
        * factorisation.DiagonalEnergy(unknowns.Select(state.Values, selected));

    /// <summary>
    /// For each component, the largest residual of a row over the size of that row's own terms (Oettli and Prager,
    /// 1964), which no stiff factors can hide. The terms are those of a slightly roughened state, so that a row whose
    /// residual is the rounding of the state passes even where nothing else acts.
    /// </summary>
    private double[] RelativeResiduals(
        Func<Field, Form> formAt,
        Field state,
        double[] rows,
        double tolerance,
        double[] floors
    )
    {
        var space = state.Space;
        var rough = new double[space.DofCount];
        foreach (var (component, offset, floor) in state.Components.Zip(space.Offsets, floors))
        {
            var rounding = ConvergenceTest.RoundOff * Math.Max(component.LargestMagnitude, floor);
            rough.AsSpan(offset, component.Values.Length).Fill(rounding / Math.Sqrt(tolerance));
        }

        Probe.Scatter(rough);
        var roughened = state + new Field(rough, space);
        var termSizes = new double[space.DofCount];
        assembler.AddResidual(formAt(roughened), roughened, new double[space.DofCount], termSizes);
        var ratios = new double[space.DofCount];
        foreach (var (unknown, size) in unknowns.Gather(termSizes).Index())
            ratios[unknowns.Dofs[unknown]] = size == 0 ? 0 : rows[unknown] / size;
        return [.. new Field(ratios, space).Components.Select(component => component.LargestMagnitude)];
    }

    private bool IsSolvedByZero(Form form) =>
        unknowns.AdmitZero() && Vectors.LargestMagnitude(unknowns.Gather(assembler.AssembleResidual(form))) == 0;

    /// <summary>
    /// Round-off gives a singular matrix a tiny stiffness, much like that of a hard but regular one. The form itself
    /// tells them apart, since it is evaluated without that round-off.
    /// </summary>
    private void RequireStiffness()
    {
        if (UntestedForm is { } form && factorisation.MayBeNullVector(correction, residual))
        {
            var reaction = unknowns.Gather(assembler.AssembleResidual(form));
            var moved = unknowns.Gather(
                assembler.AssembleResidual(form, new Field(unknowns.Spread(correction), assembler.Space))
            );
            Vectors.AddScaled(reaction, -1, moved, reaction);
            var energy = Math.Abs(Vectors.Dot(correction, reaction));
            if (energy < LeastStiffness * Math.Abs(Vectors.Dot(correction, residual)))
                throw factorisation.Singular(correction);
        }

        UntestedForm = null;
    }
}
