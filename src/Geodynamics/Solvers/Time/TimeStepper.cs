namespace Geodynamics;

/// <summary>Takes one <see cref="TimeStep"/> after another, and shortens those that fail.</summary>
internal sealed class TimeStepper : IDisposable
{
    private const int Retries = 5;
    private const double Shortening = 4;

    private readonly TimeStepping options;
    private FactorPolicy policy;
    private History history;

    // Steps that fail can shrink until they no longer change the time, and then this is still the cause.
    private ArithmeticException? lastFailure;

    /// <summary>
    /// The history must be one of these equations, though it may be in the spaces of an earlier set of them.
    /// </summary>
    public TimeStepper(CoupledEquations equations, History start, TimeStepping options)
    {
        this.options = options;
        history = start.WithInitialRange().Map(equations.InOwnSpaces);
        policy = new FactorPolicy(equations);
        policy.Restore(history.Factors);
    }

    /// <summary>What changes the mesh between steps, if anything does.</summary>
    public Remesher? Remesher { get; init; }

    /// <summary>What moves the mesh, if anything does.</summary>
    public MovingSurface? Surface { get; init; }

    /// <summary>Those of the latest history. The stepper disposes of them.</summary>
    public CoupledEquations Equations => policy.Equations;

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
            policy = new FactorPolicy(equations);
            history = renewed;
        }

        var time = new StepControl(policy.Equations, history, options).NextTime();
        for (var attempt = 0; time > now; attempt++)
        {
            try
            {
                return history = Step(time);
            }
            catch (ArithmeticException exception)
            {
                if (attempt == Retries)
                {
                    throw new ConvergenceException(
                        Invariant($"The step from time {now} failed at {Retries + 1} lengths, ")
                            + Invariant($"down to {time - now:G3}: {exception.Message}"),
                        [],
                        exception
                    );
                }

                lastFailure = exception;
                policy.Forget();
                time = now + (time - now) / Shortening;
            }
        }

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
    /// The first flow of a run knows nothing of the surface or the spring that will soon hold it back. So that step is
    /// rehearsed, and then taken with the flow that it found.
    /// </summary>
    private History Step(double time)
    {
        var needsRehearsal =
            history.Levels.Length == 1 && (Surface is not null || Equations.Laws.ShearModulus is not null);
        return Take(time, needsRehearsal ? Take(time, rehearsal: null, isFinal: false) : null, isFinal: true);
    }

    private History Take(double time, History? rehearsal, bool isFinal)
    {
        var step = new TimeStep(policy, history, time, options) { Surface = Surface, Rehearsal = rehearsal };
        var first = policy;
        try
        {
            var next = step.Take();
            policy = isFinal ? step.Policy : policy;
            return next;
        }
        finally
        {
            if (step.Policy != first)
                (policy == first ? step.Policy : first).Equations.Dispose();
        }
    }
}
