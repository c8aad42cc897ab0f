namespace Geodynamics;

/// <summary>Takes one step after another, and changes the mesh between them if the model adapts it.</summary>
internal sealed class TimeStepper : IDisposable
{
    private readonly IReadOnlyList<StepPart> parts;
    private readonly TimeStepping options;
    private readonly EquationSolver solver = new();
    private History history;

    // Steps that fail can shrink until they no longer change the time, and then this is still the cause.
    private Exception? lastFailure;

    /// <summary>The history must be one of these equations, though it may be in the spaces of an earlier set of them.</summary>
    public TimeStepper(CoupledEquations equations, IReadOnlyList<StepPart> parts, History start, TimeStepping options)
    {
        Equations = equations;
        this.parts = parts;
        this.options = options;
        history = start.Map(equations.OnSameNodes);
        solver.Restore(equations, history.Factors);
    }

    /// <summary>What changes the mesh between steps, if anything does.</summary>
    public Remesher? Remesher { get; init; }

    /// <summary>What changes the parts' states after each step, if anything does.</summary>
    public Func<CoupledEquations, History, History>? Edit { get; init; }

    /// <summary>Those of the latest history. The stepper disposes of them.</summary>
    public CoupledEquations Equations { get; private set; }

    public void Dispose() => Equations.Dispose();

    /// <summary>The history after one more step, or null at the end time.</summary>
    public History? Advance()
    {
        if (history.Time >= options.EndTime)
            return null;

        if (Remesher?.IsDue(history) == true && Remesher.Renew(Equations, history) is var (equations, renewed))
        {
            Equations.Dispose();
            solver.Forget();
            (Equations, history) = (equations, renewed);
        }

        var step = new ControlledStep(Equations, history, parts, solver, options) { LastFailure = lastFailure };
        (Equations, history) = step.Take();
        lastFailure = step.LastFailure;
        foreach (var part in parts)
            part.Accept(Equations, history, options);
        return history = Edit?.Invoke(Equations, history) ?? history;
    }
}
