namespace Geodynamics;

/// <summary>
/// One step of second order. The parts and the advected fields move with the flow that is extrapolated from the last
/// two levels, the fields by backward differences (BDF2). Then the flow is solved for them. Every solve starts from a
/// prediction.
/// </summary>
internal sealed class TimeStep(IReadOnlyList<StepPart> parts, EquationSolver solver, TimeStepping options)
{
    /// <summary>Two levels more than the prediction needs keep the solves' errors from growing in it.</summary>
    public const int KeptLevels = 8;

    // Compositions that hop between cells make the history too rough for a high degree, and the flow's most of all.
    private const int RoughDegree = 2;

    // A step that is far longer than the gap between two levels would magnify their errors.
    private const double LargestStepRatio = 10;

    // A field's error counts against at most this many times its change in the step, so that a faint perturbation is
    // followed too, unless it stalls in noise.
    private const double ScalePerStepChange = 1e4;

    /// <summary>The equations and the history at a later time.</summary>
    /// <param name="equations">The equations at the start.</param>
    /// <param name="history">The history so far.</param>
    /// <param name="time">The later time.</param>
    /// <param name="trial">An earlier try of this very step, whose flow takes the place of the one at its start.</param>
    public (CoupledEquations Equations, History History) Take(
        CoupledEquations equations,
        History history,
        double time,
        History? trial
    )
    {
        var levels = history.Spaced((time - history.Present.Time) / LargestStepRatio);
        if (trial is not null)
            levels[0] = levels[0].With(FieldName.Flow, trial.Present.Flow.In(equations.Momentum.Space));
        var advecting = Extrapolation.Linear(levels, FieldName.Flow, time);
        var prediction = levels[0]
            .At(time, name => name == FieldName.Flow ? advecting : Predict(levels, name, time), CompositionFields.None);
        var step = new Step(equations, history, levels, prediction) { Options = options, Trial = trial };

        foreach (var part in parts)
            part.BeforeSolves(step);
        step.State = step.State.With(step.Parts.Compositions());
        foreach (var equation in step.Equations.Advected.Where(equation => !equation.IsIdle(step.Levels[0])))
            step.State = SolveAdvected(step, equation);
        (step.State, var residual) = SolveFlow(step);
        foreach (var part in parts)
            part.AfterFlow(step);

        // A checkpoint has the compositions of the present alone, so no older level may have others.
        var older = step.Levels.Take(KeptLevels - 1).Select(level => level.With(step.State.Compositions));
        var next = history with
        {
            Levels = [step.State, .. older],
            Parts = step.Parts,
            Tolerance = Math.Max(options.Tolerance, residual),
            FlowResidual = residual,
            Steps = history.Steps + 1,
            Factors = solver.Origins,
        };
        return (step.Equations, next);
    }

    private static Field Predict(Snapshot[] levels, FieldName name, double time)
    {
        if (levels[0].Compositions.Compositions.Count == 0)
            return Extrapolation.Polynomial(levels, name, time, degree: KeptLevels - 3);

        var degree = name == FieldName.Flow || name == FieldName.Pressure ? RoughDegree - 1 : RoughDegree;
        return Extrapolation.Polynomial([.. levels.Take(degree + 1)], name, time, degree);
    }

    private Snapshot SolveAdvected(Step step, Equation equation)
    {
        var name = equation.Unknown;
        var derivative = TimeDerivative.Backward(name, step.Time, step.Levels);
        return solver.Solve(equation, step.State, derivative.Storage, options.Tolerance, (state, linearisation) =>
        {
            var (next, defect) = solver.Correct(equation, step.Equations.Tabulate(state), derivative, linearisation);

            var largestScale = ScalePerStepChange * equation.Size(next[name] - step.Levels[0][name]);
            var strict = equation.Change(state[name], next[name], largestScale: largestScale);
            return (next, defect with { Change = strict, Noise = defect.Change < options.Tolerance ? strict : 0 });
        });
    }

    /// <summary>The state with its flow, and the residual on which that was accepted.</summary>
    private (Snapshot, double Residual) SolveFlow(Step step)
    {
        var (equations, momentum) = (step.Equations, step.Equations.Momentum);
        var guess = step.State.With(FieldName.Flow, Predict(step.Levels, FieldName.Flow, step.Time));
        if (equations.Convergence is { } convergence)
            return new FlowSolve(equations, convergence, guess, Linearisation.Newton).Run();

        var solved = solver.Solve(momentum, guess, storage: 0, options.Tolerance, (state, linearisation) =>
        {
            var (next, defect) = solver.Correct(
                momentum,
                equations.Tabulate(state),
                TimeDerivative.Steady,
                linearisation
            );
            return (next, defect with { ResidualLimit = options.Tolerance });
        });
        return (solved, momentum.LatestResidual);
    }
}
