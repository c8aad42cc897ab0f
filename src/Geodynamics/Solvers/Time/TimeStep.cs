namespace Geodynamics;

/// <summary>
/// One semi-implicit step by a <see cref="StepFormula"/>. The parts and the advected fields move with the extrapolated
/// flow, the fields by backward differences. Then the flow is solved for them, and any scalars
/// around both. Every solve starts from a prediction.
/// </summary>
internal sealed class TimeStep(IReadOnlyList<StepPart> parts, EquationSolver solver, TimeStepping options)
{
    /// <summary>Two levels more than the prediction needs keep the solves' errors from growing in it.</summary>
    public const int KeptLevels = 8;

    /// <summary>A step that is far longer than the gap between two levels would magnify their errors.</summary>
    public const double LargestStepRatio = 10;

    // A field's error counts against at most this many times its change in the step, so that a faint perturbation is
    // followed too, unless it stalls in noise.
    private const double ScalePerStepChange = 1e4;

    /// <summary>Takes a step from a history, at an order if that has the levels for it.</summary>
    public Step Take(CoupledEquations equations, History history, StepTarget target, int order)
    {
        foreach (var part in parts)
            history = part.BeforeStep(equations, history, target.Time - history.Time);
        var levels = history.Restarts
            ? [history.Present]
            : history.Spaced((target.Time - history.Time) / LargestStepRatio);

        // One level says nothing of the flow to come: a load may have jumped, or a surface may soon hold the flow back.
        // So a trial finds the flow of this very step. The adjoint has no trials, and its short first substep needs none.
        Step? trial = null;
        if (levels.Length == 1 && (parts.Count > 0 || options.FixedStep is null))
        {
            var atRest = levels[0].With(FieldName.Flow, equations.Momentum.Initial());
            trial = Run(new Step(equations, history, [atRest], target, order) { Options = options, IsTrial = true });
            levels[0] = levels[0].With(FieldName.Flow, trial.State.Flow.In(equations.Momentum.Space));
        }

        return Run(new Step(equations, history, levels, target, order) { Options = options, Trial = trial });
    }

    /// <summary>The history that ends with a step.</summary>
    public History HistoryAfter(Step step)
    {
        // A checkpoint has the compositions of the present alone, so no older level may have others.
        var older = step
            .Levels.Take(KeptLevels - 1)
            .Select(level => level.With(step.State.Compositions).Restrained(null, null));
        return step.Start with
        {
            Levels = [step.State, .. older],
            Event = step.Target.IsEvent ? step.Target.Time : null,
            LastSeen = step.Target.IsSeen ? null : step.Start.LastSeen ?? step.Start.Time,
            Order = step.Formula.Order,
            Parts = step.Parts,
            Bounds = step.Bounds,
            Unbounded = step.Unbounded,
            Largest = step.Start.Largest.SetItems(
                step.Equations.Fields.Select(each => KeyValuePair.Create(each.Unknown, step.Largest(each.Unknown)))
            ),
            Tolerance = Math.Max(options.Tolerance, step.FlowResidual),
            FlowResidual = step.FlowResidual,
            Factors = solver.Origins,
            Substeps = [],
        };
    }

    /// <summary>A smooth history gives a far better guess than the step's own formulas do.</summary>
    private static Field Guess(Step step, FieldName name) =>
        step.Formula.Order == StepFormula.HighestOrder
            ? Extrapolation.Polynomial(step.Levels, name, step.Time, KeptLevels - 3)
        : name != FieldName.Flow && name != FieldName.Pressure ? step.Formula.Predicted(step.Formula.Levels(name))
        : step.Formula.Levels(name).Combine(step.Formula.OnFlow);

    private Step Run(Step step)
    {
        step.State = step.Levels[0].Restrained(null, null).At(step.Time, Predict, CompositionFields.None);
        foreach (var part in parts)
            part.BeforeSolves(step);

        var predicted = step.State = step.State.With(step.Parts.Compositions());
        if (!step.IsTrial)
            SolveAdvected(step);
        foreach (var part in parts)
            part.BeforeFlow(step);

        var flow = step.IsTrial
            ? step.Start.Present.Flow.In(step.Equations.Momentum.Space)
            : Guess(step, FieldName.Flow);
        if (step.Equations.Domain.Kinematic is null)
            (step.State, step.FlowResidual) = new StepFlow(step, parts, solver).Solve(
                step.State.With(FieldName.Flow, flow)
            );
        if (step.Equations.Scalars is { } scalars)
            SolveScalars(step, scalars, predicted.Flow);
        step.Equations.Laws.Readings.Share(step.Equations.Momentum.Processes);

        foreach (var part in parts)
            part.AfterFlow(step);
        return step;

        Field Predict(FieldName name) => name == FieldName.Flow ? step.Formula.Flow(step.Time) : Guess(step, name);
    }

    /// <summary>Solves the temperature and the user's fields together, since each may read the others.</summary>
    private void SolveAdvected(Step step)
    {
        var derivative = step.Formula.Derivative;
        var tolerance = FieldExchange.Tolerance(step.Equations, step.State, derivative.Storage, options.Tolerance);
        if (step.Equations.AdvectedIn(step.Levels[0]) is { Length: > 0 } advected)
            step.State = solver.Solve(advected, step.State, derivative.Storage, tolerance, Correct);
        StepBounds.Enforce(step);

        (Snapshot, Defect) Correct(Equation equation, Snapshot state, Linearisation linearisation)
        {
            var name = equation.Unknown;
            var (next, defect) = solver.Correct(equation, step.Equations.Tabulate(state), derivative, linearisation);
            var largestScale = ScalePerStepChange * equation.Distance(next[name], step.Levels[0][name]);
            var strict = equation.Change(state[name], next[name], largestScale: largestScale);
            return (next, defect with { Change = strict, Noise = defect.Change < tolerance ? strict : 0 });
        }
    }

    /// <summary>Repeats the solves of a step for other values of its scalars, until their equations hold too.</summary>
    private void SolveScalars(Step step, ScalarEquation scalars, Field advecting)
    {
        var first = HistoryAfter(step);
        var solved = step.IsTrial
            ? ScalarSolve.AtOnce(step.Equations, first, options.Tolerance, Respond)
            : new ScalarSolve(scalars, Respond).Run(first, scalars.Indices, options.Tolerance);
        (step.State, step.FlowResidual) = (solved.Present, solved.FlowResidual);
        (step.Bounds, step.Unbounded) = (solved.Bounds!.Value, solved.Unbounded);

        History Respond(Snapshot state)
        {
            step.State = state.With(FieldName.Flow, advecting);
            if (!step.IsTrial)
                SolveAdvected(step);
            step.State = step.State.With(FieldName.Flow, state.Flow);
            if (step.Equations.Domain.Kinematic is null)
                (step.State, step.FlowResidual) = new StepFlow(step, parts, solver).SolveAgain(step.State);
            return HistoryAfter(step);
        }
    }
}
