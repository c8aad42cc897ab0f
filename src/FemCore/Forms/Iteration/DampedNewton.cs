namespace FemCore;

/// <summary>A nonlinear problem, linearised at one state.</summary>
internal abstract class NewtonStep<TState>
{
    /// <summary>What the residual at that state shows.</summary>
    public abstract Defect[] Defects { get; }

    /// <summary>The solution, if those meet the test.</summary>
    public abstract TState Result { get; }

    /// <summary>The state after a share of Newton's step.</summary>
    public abstract TState Advance(double share);

    /// <summary>The length of a state's residual over that at the start, both through the same factors.</summary>
    public abstract double Contraction(TState trial);
}

/// <summary>
/// Newton's method, with each step halved until the preconditioned residual is smaller than before. That is
/// Deuflhard's (2004) natural monotonicity test, which does not depend on the units of the equations.
/// </summary>
/// <param name="test">Ends the iteration.</param>
/// <param name="mostSteps">The limit on the steps.</param>
/// <param name="mostHalvings">The limit on the halvings of each.</param>
/// <param name="report">Is told the error before each step.</param>
internal sealed class DampedNewton(ConvergenceTest test, int mostSteps, int mostHalvings, Action<double>? report = null)
{
    // A share λ of an exact step gains λ, and must gain at least this part of that.
    private const double LeastGain = 0.1;

    // Why a trial of the latest step failed, in case the iteration does too.
    private ArithmeticException? setback;

    /// <exception cref="ConvergenceException">A step has gained nothing, or there were too many.</exception>
    public TState Solve<TState>(TState state, Func<TState, NewtonStep<TState>> linearise)
    {
        for (var count = 0; count < mostSteps; count++)
        {
            var step = linearise(state);
            var error = test.Record(step.Defects);
            report?.Invoke(error);
            if (test.IsMet)
                return step.Result;
            state = SearchLine(step);
        }

        throw test.Failure(
            Invariant($"Newton's method did not converge to {test.Tolerance:0.#e+0} in {mostSteps} steps."),
            setback
        );
    }

    private TState SearchLine<TState>(NewtonStep<TState> step)
    {
        setback = null;
        for (var halvings = 0; halvings <= mostHalvings; halvings++)
        {
            var share = Math.ScaleB(1, -halvings);
            var trial = step.Advance(share);
            try
            {
                if (step.Contraction(trial) <= 1 - LeastGain * share)
                    return trial;
            }
            catch (ArithmeticException exception)
            {
                // A long step may leave the range in which the residual is defined.
                setback = exception;
            }
        }

        throw test.Failure(
            "Newton's method stalled: no part of its step gains. There may be no solution near the guess, "
                + "or the tolerance may be below the round-off of the problem.",
            setback
        );
    }
}
