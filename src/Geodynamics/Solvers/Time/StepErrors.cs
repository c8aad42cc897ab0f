namespace Geodynamics;

/// <summary>
/// The local errors of a step that has been taken, each over the scale of its own part. The formulas of another order
/// can be judged on the same levels, which tells whether the history is smooth enough for them.
/// </summary>
internal sealed class StepErrors(Step step, IReadOnlyList<StepPart> parts)
{
    // An error only steers, so a rough rule will do.
    private const int RoughDegree = 2;

    // Fixed steps with a larger error do not resolve the history, and then the lower order is the more stable.
    private const double Resolved = 0.01;

    private readonly Dictionary<int, StepError[]> byOrder = [];
    private double? flowScale;

    /// <summary>The largest share at the step's own order.</summary>
    public StepError Largest => At(step.Formula.Order).Aggregate(StepError.None, StepError.Larger);

    /// <summary>What the next step can expect. It is of third order only where that is the more accurate.</summary>
    public StepForecast Forecast()
    {
        const int Highest = StepFormula.HighestOrder;
        var canRise =
            step.Levels.Length > Highest && parts.All(part => part.HighestOrder == Highest) && step.State.Drag is null;
        var order = canRise && Sum(Highest) < Math.Min(Sum(Highest - 1), Resolved) ? Highest : Highest - 1;
        return new StepForecast(step.Duration, order, At(order).Aggregate(StepError.None, StepError.Larger).Relative);

        double Sum(int order) => At(order).Sum(share => share.Relative);
    }

    /// <summary>An estimate needs one level more than its order. Without that, the order below gives a cautious one.</summary>
    private StepError[] At(int order)
    {
        var formula = step.Formula.OfOrder(Math.Min(order, step.Levels.Length - 1));
        if (!byOrder.TryGetValue(formula.Order, out var shares))
            byOrder[formula.Order] = shares = [
                .. OfFields(formula),
                .. parts.Select(part => part.Error(step, formula)),
            ];
        return shares;
    }

    private IEnumerable<StepError> OfFields(StepFormula formula) =>
        formula.Order == 0
            ? []
            : [OfFlow(formula), .. step.Equations.Advected.Select(equation => OfAdvected(equation, formula))];

    /// <summary>Wiggles of a cell's size are the mesh's error, so the step's is measured on the cells' means.</summary>
    private StepError OfAdvected(Equation equation, StepFormula formula)
    {
        var name = equation.Unknown;
        var solved = step.State[name];
        var error = formula.ErrorOfValue(weights =>
            formula.Levels(name).Prepend(solved).Combine(weights).RootMeanSquareOfCellMeans()
        );

        // A uniform field has only its change to go by, and one that has died away has nothing left to follow.
        var change = equation.Size(solved - step.Levels[^1][name]);
        var scale = Math.Max(
            Math.Max(equation.Scale(solved), change),
            FieldMeasures.RoundOffRange * step.Bounds.Magnitude
        );
        return StepError.Of($"the {name.Text}", error - ConvergenceTest.RoundOff * equation.Size(solved), scale);
    }

    /// <summary>How far the extrapolated flow has displaced the material from where the solved one would have.</summary>
    private StepError OfFlow(StepFormula formula)
    {
        var missed = formula.ErrorOfRate(weights =>
            Speed(formula.Levels(FieldName.Flow).Prepend(step.State.Flow).Combine(weights))
        );

        // No step can mend what a loosely iterated flow leaves uncertain.
        var uncertainty = step.Start.FlowResidual + step.FlowResidual;
        if (uncertainty > 2 * step.Options.Tolerance)
            missed -= uncertainty * Speed(step.State.Flow) * step.Duration;
        return StepError.Of("the flow", missed, flowScale ??= FlowScale());
    }

    /// <summary>
    /// The displacement that would change the flow by its own size. It is the layer's thickness, unless the flow is
    /// the faint start of an instability.
    /// </summary>
    private double FlowScale()
    {
        var growthRate = step.Equations.Momentum.GrowthRate(step.Equations.Tabulate(step.State));
        var thickness = step.Equations.Layer.Thickness;
        var least = Math.Max(step.Resolution, FieldMeasures.RoundOffRange * thickness);
        return growthRate > 0 ? Math.Min(thickness, Math.Max(Speed(step.State.Flow) / growthRate, least)) : thickness;
    }

    private double Speed(Field flow)
    {
        var velocity = step.Equations.Domain.SolvedVelocity(flow);
        return Math.Sqrt(
            velocity.Mesh.Integrate(RoughDegree, point => velocity.Value(point).LengthSquared) / velocity.Mesh.Area
        );
    }
}
