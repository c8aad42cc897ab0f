namespace Geodynamics;

/// <summary>
/// One semi-implicit step by a <see cref="StepFormula"/>. The parts and the advected fields move with the extrapolated
/// flow, the fields by backward differences. Then the flow is solved for them. Every solve starts from a prediction.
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
        : name == FieldName.Temperature ? step.Formula.Predicted(step.Formula.Levels(name))
        : step.Formula.Levels(name).Combine(step.Formula.OnFlow);

    private static void BoundTemperature(Step step)
    {
        var (heat, solved) = (step.Equations.Heat, step.State.Temperature);
        if (step.Bounds.Excess(solved) == 0 && !heat.ChangesInTime)
            return;

        var form = heat.FormAt(step.Equations.Tabulate(step.State), TimeDerivative.Steady);
        step.Bounds = MaximumPrinciple.After(step.Bounds, solved, step.Duration, form, FormAtStart);
        if (!heat.IsBounded || step.Bounds.Excess(solved) == 0)
            return;

        step.Unbounded = solved;
        step.State = step.State.With(heat.Unknown, heat.Within(step.Bounds, form, solved));

        HeatForm FormAtStart() =>
            step.EquationsAtStart.Heat.FormAt(
                step.EquationsAtStart.Tabulate(step.Start.Present),
                TimeDerivative.Steady
            );
    }

    private Step Run(Step step)
    {
        step.State = step.Levels[0].Restrained(null, null).At(step.Time, Predict, CompositionFields.None);
        foreach (var part in parts)
            part.BeforeSolves(step);
        step.State = step.State.With(step.Parts.Compositions());
        if (!step.IsTrial)
        {
            foreach (var equation in step.Equations.Advected.Where(equation => !equation.IsIdle(step.Levels[0])))
                step.State = SolveAdvected(step, equation);
            BoundTemperature(step);
        }

        foreach (var part in parts)
            part.BeforeFlow(step);
        var flow = step.IsTrial
            ? step.Start.Present.Flow.In(step.Equations.Momentum.Space)
            : Guess(step, FieldName.Flow);
        (step.State, step.FlowResidual) = new StepFlow(step, parts, solver).Solve(
            step.State.With(FieldName.Flow, flow)
        );
        step.Equations.Laws.Readings.Share(step.Equations.Momentum.Processes);
        foreach (var part in parts)
            part.AfterFlow(step);
        return step;

        Field Predict(FieldName name) => name == FieldName.Flow ? step.Formula.Flow(step.Time) : Guess(step, name);
    }

    private Snapshot SolveAdvected(Step step, Equation equation)
    {
        var name = equation.Unknown;
        var derivative = step.Formula.Derivative(name);
        return solver.Solve(equation, step.State, derivative.Storage, options.Tolerance, (state, linearisation) =>
        {
            var (next, defect) = solver.Correct(equation, step.Equations.Tabulate(state), derivative, linearisation);

            var largestScale = ScalePerStepChange * equation.Distance(next[name], step.Levels[0][name]);
            var strict = equation.Change(state[name], next[name], largestScale: largestScale);
            return (next, defect with { Change = strict, Noise = defect.Change < options.Tolerance ? strict : 0 });
        });
    }
}
