namespace Geodynamics;

/// <summary>Takes one <see cref="TimeStep"/> after another, and shortens those that fail.</summary>
internal sealed class TimeStepper : IDisposable
{
    private const int Retries = 5;
    private const double Shortening = 4;

    private readonly IReadOnlyList<StepPart> parts;
    private readonly TimeStepping options;
    private readonly EquationSolver solver = new();
    private History history;

    // Steps that fail can shrink until they no longer change the time, and then this is still the cause.
    private ArithmeticException? lastFailure;

    /// <summary>The history must be one of these equations, though it may be in the spaces of an earlier set of them.</summary>
    public TimeStepper(CoupledEquations equations, IReadOnlyList<StepPart> parts, History start, TimeStepping options)
    {
        Equations = equations;
        this.parts = parts;
        this.options = options;
        history = start.WithInitialRange().Map(equations.OnSameNodes);
        solver.Restore(equations, history.Factors);
    }

    /// <summary>What changes the mesh between steps, if anything does.</summary>
    public Remesher? Remesher { get; init; }

    /// <summary>Those of the latest history. The stepper disposes of them.</summary>
    public CoupledEquations Equations { get; private set; }

    public void Dispose() => Equations.Dispose();

    /// <summary>The history after one more step, or null at the end time.</summary>
    public History? Advance()
    {
        var now = history.Present.Time;
        if (now >= options.EndTime)
            return null;

        if (Remesher?.IsDue(history) == true && Remesher.Renew(Equations, history) is var (equations, renewed))
        {
            Equations.Dispose();
            solver.Forget();
            (Equations, history) = (equations, renewed);
        }

        var time = new StepControl(Equations, parts, history, options).NextTime();
        for (var attempt = 0; time > now; attempt++)
        {
            try
            {
                (Equations, history) = Take(time);
                return history;
            }
            catch (ArithmeticException exception) when (attempt < Retries || !MaterialLaws.IsBadValue(exception))
            {
                if (attempt == Retries)
                    throw new ConvergenceException(
                        Invariant($"The step from time {now} failed at {Retries + 1} lengths, ")
                            + Invariant($"down to {time - now:G3}: {exception.Message}"),
                        [],
                        exception
                    );
                if (MaterialLaws.IsBadValue(exception))
                    RequireValidLaws(time);

                lastFailure = exception;
                solver.Forget();
                time = now + (time - now) / Shortening;
            }
        }

        if (lastFailure is not null && MaterialLaws.IsBadValue(lastFailure))
            throw lastFailure;
        var cause = lastFailure is null
            ? "The step is too short for so late a time, or the solution grows without bound."
            : $"The last step to fail said: {lastFailure.Message}";
        throw new ConvergenceException(
            Invariant($"At time {now}, the step no longer changes the time. {cause}"),
            [],
            lastFailure
        );
    }

    /// <summary>
    /// A shorter step helps only if a poor prediction has left the range of a law. One that fails on the accepted
    /// fields too is wrong, and throws here.
    /// </summary>
    private void RequireValidLaws(double time)
    {
        var present = history.Present;
        var table = Equations.Tabulate(present.At(time, name => present[name], present.Compositions));
        foreach (var equation in Equations.ActiveIn(present))
            equation.Residual(table, TimeDerivative.Steady);
    }

    /// <summary>A first step may be tried once, and then taken with the flow that it found.</summary>
    private (CoupledEquations, History) Take(double time)
    {
        var step = new TimeStep(parts, solver, options);
        var needsTrial = history.Levels.Length == 1 && parts.Any(part => part.NeedsTrialStep);
        var trial = needsTrial ? step.Take(Equations, history, time, trial: null).History : null;
        return step.Take(Equations, history, time, trial);
    }
}
