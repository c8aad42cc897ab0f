using System.Numerics.Tensors;

namespace FemCore;

/// <summary>One correction of a state.</summary>
/// <param name="Result">The corrected state.</param>
/// <param name="LargestTerm">The largest of the terms that were summed for the state's residual.</param>
/// <param name="LargestResidual">The largest of those sums, apart from what would drive a removed mode.</param>
/// <param name="RemovedSize">How large the correction was before the removed modes were taken out of it, or 0.</param>
internal sealed record Correction(Field Result, double LargestTerm, double LargestResidual, double RemovedSize)
{
    public double Cancellation => LargestTerm / LargestResidual;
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

    /// <summary>The form of new factors, until their first correction has shown that it is not singular.</summary>
    public Form? UntestedForm { get; set; }

    public Correction Correct(Form form, Field state)
    {
        Garbage.CollectIfPiledUp(byDof.Length);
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
        return new Correction(result, largestTerm, Vectors.LargestMagnitude(residual), removedSize);
    }

    public Field Respond(ReadOnlySpan<double> load)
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
    public bool IsRoundOff(Form form, Field state, Correction found)
    {
        if (!(found.Cancellation > DeepCancellation))
            return false;
        var termSizes = new double[byDof.Length];
        Array.Clear(byDof);
        assembler.AddResidual(form, state: null, byDof, termSizes);
        var load = unknowns.Gather(termSizes);
        TensorPrimitives.Multiply(load, Probe.Signs(load.Length, seed: 1), load);
        var response = factorisation.Solve(load, new double[load.Length]);
        modes.Adjust(response, state: null, load);

        // Components may differ in their units, so each is judged by itself.
        var noise = new Field(unknowns.Spread(response), state.Space);
        return (found.Result - state)
            .Components.Zip(noise.Components)
            .All(pair => pair.First.LargestMagnitude <= RoundOffMargin * UnitRoundOff * pair.Second.LargestMagnitude);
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
            TensorPrimitives.Subtract(reaction, moved, reaction);
            var energy = Math.Abs(TensorPrimitives.Dot<double>(correction, reaction));
            if (energy < LeastStiffness * Math.Abs(TensorPrimitives.Dot<double>(correction, residual)))
                throw factorisation.Singular(correction);
        }

        UntestedForm = null;
    }
}
