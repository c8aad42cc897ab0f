using System.Numerics.Tensors;

namespace FemCore;

/// <summary>
/// Solves a <see cref="NonlinearForm"/> by Newton's method. A step is halved until the next correction with the same
/// factors is smaller than it. That test, Deuflhard's, does not depend on the units of the equations.
/// It throws if two threads use it at once.
/// </summary>
/// <param name="space">The space of the solution.</param>
/// <param name="constraints">Conditions on its dofs; by default none.</param>
/// <param name="solver">By default <see cref="LinearSolver.Managed"/>.</param>
public sealed class NewtonSolver(FunctionSpace space, Constraints? constraints = null, LinearSolver? solver = null)
    : IDisposable
{
    // A share λ of an exact step gains λ, and must gain at least this part of that.
    private const double LeastGain = 0.25;
    private const double SmallestShare = 1e-12;

    // An iterate that has fallen to this share of the guess is zero, which no relative change would show.
    private const double Vanished = 1e-30;

    private readonly Lock gate = new();
    private readonly FormSolver corrector = new(space, constraints, new ExactFactors(solver ?? LinearSolver.Managed));

    /// <summary>
    /// The largest step of any dof at which to stop, relative to the largest dof. The default is 1e-9.
    /// </summary>
    public double Tolerance { get; init; } = 1e-9;

    /// <summary>The number of steps after which to give up. The default is 100.</summary>
    public int MaximumIterations { get; init; } = 100;

    /// <summary>Is told the relative size of each full step, on the calling thread.</summary>
    public IProgress<double>? Progress { get; init; }

    /// <summary>Iterates until a step with new factors is below the tolerance.</summary>
    /// <param name="form">The problem.</param>
    /// <param name="guess">The start; by default zero. Its constrained dofs are set first.</param>
    /// <param name="cancellationToken">Stops the iteration.</param>
    /// <exception cref="ConvergenceException">No solution was found from this guess; it has the history.</exception>
    /// <exception cref="FactorisationException">The Jacobian at the guess is singular, or not as declared.</exception>
    public Field Solve(NonlinearForm form, Field? guess = null, CancellationToken cancellationToken = default)
    {
        if (!(Tolerance > 0 && MaximumIterations > 0))
            throw new InvalidOperationException("Newton's method needs a positive tolerance and limit.");
        using var use = new SoleUse(gate, nameof(NewtonSolver));
        using var cancellation = Parallelism.CancelWith(cancellationToken);
        var state = corrector.Constrain(guess ?? Field.Zero(space));
        var smallestScale = Vanished * state.LargestMagnitude;
        var changes = new List<double>();
        while (changes.Count < MaximumIterations)
        {
            var result = FullStep(form, state, changes);
            var step = result - state;
            var scale = Math.Max(Math.Max(state.LargestMagnitude, result.LargestMagnitude), smallestScale);
            changes.Add(step.LargestMagnitude == 0 ? 0 : step.LargestMagnitude / scale);
            Progress?.Report(changes[^1]);
            if (changes[^1] <= Tolerance)
                return result;
            state = SearchLine(form, state, step, changes);
        }

        throw new ConvergenceException(
            Invariant(
                $"Newton's method did not reach a relative change of {Tolerance:0.#e+0} in {changes.Count} steps."
            ),
            changes
        );
    }

    /// <summary>Frees the factors.</summary>
    public void Dispose() => corrector.Dispose();

    private static double Length(Field field) =>
        field.LargestMagnitude is var largest and > 0
            ? largest * TensorPrimitives.Norm<double>((1 / largest * field).Values)
            : 0;

    private Field FullStep(NonlinearForm form, Field state, List<double> changes)
    {
        try
        {
            corrector.Factorise(form.Jacobian(state));
            return corrector.Correct(form.Residual(state), state);
        }
        catch (FactorisationException exception) when (changes.Count > 0)
        {
            throw new ConvergenceException(
                $"Newton's method reached a state at which the Jacobian cannot be solved. {exception.Message}",
                changes,
                exception
            );
        }
        catch (FactorisationException exception)
        {
            throw new FactorisationException(
                $"The Jacobian cannot be solved at the guess, so another guess may help. {exception.Message}",
                exception
            );
        }
    }

    private Field SearchLine(NonlinearForm form, Field state, Field step, List<double> changes)
    {
        var length = Length(step);
        ArithmeticException? setback = null;
        for (var share = 1.0; share > SmallestShare; share /= 2)
        {
            var trial = corrector.Constrain(state.Plus(share, step));
            try
            {
                var next = corrector.Correct(form.Residual(trial), trial) - trial;
                if (Length(next) <= (1 - LeastGain * share) * length)
                    return trial;
            }
            catch (ArithmeticException exception)
            {
                // A long step may leave the range in which the residual is defined.
                setback = exception;
            }
        }

        throw new ConvergenceException(
            "Newton's method stalled: no part of its step gains. There may be no solution near the guess, "
                + "or the tolerance may be below the round-off of the problem.",
            changes,
            setback
        );
    }

    /// <summary>Factors in single precision would make the convergence linear.</summary>
    private sealed class ExactFactors(LinearSolver inner) : LinearSolver
    {
        public override ProcessGroup Processes => inner.Processes;

        internal override int BytesPerEntry => inner.BytesPerEntry;

        public override Factorisation Analyse(SparsityPattern pattern) => inner.Analyse(pattern);
    }
}
