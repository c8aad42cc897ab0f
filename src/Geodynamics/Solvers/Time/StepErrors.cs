namespace Geodynamics;

/// <summary>
/// The local errors of a step that has been taken, each over the scale of its own part. The formulas of another order
/// can be judged on the same levels, which tells whether the history is smooth enough for them.
/// </summary>
internal sealed class StepErrors(Step step, IReadOnlyList<StepPart> parts)
{
    // Fixed steps with a larger error do not resolve the history, and then the lower order is the more stable.
    private const double Resolved = 0.01;

    private readonly Dictionary<int, StepError[]> byOrder = [];
    private readonly Dictionary<FieldName, double[]> scratch = [];
    private double? flowScale;

    /// <summary>Each part's share at the step's own order.</summary>
    public IReadOnlyList<StepError> Shares => At(step.Formula.Order);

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

    private StepError[] At(int order) => [.. OfFormula(order), OfSampling()];

    /// <summary>An estimate needs one level more than its order. Without that, the order below gives a cautious one.</summary>
    private StepError[] OfFormula(int order)
    {
        var formula = step.Formula.OfOrder(Math.Min(order, step.Levels.Length - 1));
        if (!byOrder.TryGetValue(formula.Order, out var shares))
            byOrder[formula.Order] = shares = [
                .. OfFields(formula),
                .. parts.Select(part => part.Error(step, formula)),
            ];
        return shares;
    }

    /// <summary>
    /// A peak between two samples is missed by as much as the state bends away from their chord, which is a quarter of
    /// the error at first order. Such misses do not add up over the steps, so they count as scatter.
    /// </summary>
    private StepError OfSampling()
    {
        if (!parts.Any(part => part.SamplesState))
            return StepError.None;

        var bend = OfFormula(order: 1).Aggregate(StepError.None, StepError.Larger);
        return StepError.Of($"{bend.Source} as a rule samples it", bend.Relative / 4, StepFormula.ScatterDiscount);
    }

    private IEnumerable<StepError> OfFields(StepFormula formula) =>
        formula.Order == 0
            ? []
            :
            [
                step.Equations.Domain.Kinematic is { } prescribed ? OfPrescribed(prescribed) : OfFlow(formula),
                .. step.Equations.Advected.Select(equation => OfAdvected(equation, formula)),
                .. step.Equations.Scalars?.Indices.Select(index => OfScalar(index, formula)) ?? [],
            ];

    /// <summary>A constraint has no error of its own, since it holds in every state.</summary>
    private StepError OfScalar(int index, StepFormula formula)
    {
        var equation = step.Equations.Scalars!;
        if (!equation.All[index].HasRate)
            return StepError.None;

        double[] values =
        [
            .. formula.Levels(FieldName.Scalars).Prepend(step.State.Scalars!).Select(each => each.Values[index]),
        ];
        var error = formula.ErrorOfValue(weights =>
            Math.Abs(weights.Zip(values, (weight, value) => weight * value).Sum())
        );

        // Only a number that dies away may be let go. An offset is no scale, beside all that a run can change.
        var size = Math.Max(Math.Abs(values[0]), Math.Abs(values[1]));
        var grows = Math.Abs(values[0]) > Math.Abs(values[^1]);
        var magnitude = grows
            ? Math.Max(size, FieldMeasures.RoundOffRange * equation.All[index].Scale)
            : equation.Magnitude(index, size);
        var fastest = values
            .Zip(step.Levels.Prepend(step.State), (value, level) => (value, level.Time))
            .Skip(1)
            .Max(level => Math.Abs(values[0] - level.value) / (step.Time - level.Time));
        var reach = fastest * (step.Horizon + Math.Abs(step.Time));
        var scale = Math.Clamp(reach, FieldMeasures.NearlyUniform * magnitude, magnitude);
        return StepError.Of(
            $"the scalar '{equation.All[index].Name}'",
            error - ConvergenceTest.RoundOff * scale,
            scale
        );
    }

    /// <summary>Tracers see a prescribed flow as the parabola through three times, which may miss it in between.</summary>
    private StepError OfPrescribed(PrescribedFlow flow)
    {
        if (parts.Count == 0)
            return StepError.None;

        double[] shares = [0, 0.25, 0.5, 1];
        var samples = Array.ConvertAll(shares, share =>
            flow.Samples(double.Lerp(step.Start.LawTime, step.Time, share))
        );
        var missed = Vectors.Combine([.. samples], [-3.0 / 8, 1, -3.0 / 4, 1.0 / 8]);
        return StepError.Of(
            "the prescribed flow",
            Vectors.LargestMagnitude(missed) * step.Duration,
            step.Equations.Layer.Thickness
        );
    }

    /// <summary>A sum of a field's solved value and its earlier ones, which holds until the next.</summary>
    private Field Sum(FieldName name, StepFormula formula, double[] weights)
    {
        var sum = formula.Levels(name).Prepend(step.State[name]).Combine(weights, scratch.GetValueOrDefault(name));
        scratch[name] = sum.Values;
        return sum;
    }

    /// <summary>Wiggles of a cell's size are the mesh's error, so the step's is measured on the cells' means.</summary>
    private StepError OfAdvected(Equation equation, StepFormula formula)
    {
        var name = equation.Unknown;
        var solved = step.State[name];
        var error = formula.ErrorOfValue(weights => Sum(name, formula, weights).RootMeanSquareOfCellMeans());

        // A uniform field has only its change to go by, and one that has died away has nothing left to follow.
        var change = equation.Distance(solved, step.Levels[^1][name]);
        var scale = Math.Max(Math.Max(solved.Range, change), FieldMeasures.RoundOffRange * step.Largest(name));
        return StepError.Of(name.Noun, error - ConvergenceTest.RoundOff * equation.Size(solved), scale);
    }

    /// <summary>How far the extrapolated flow has displaced the material from where the solved one would have.</summary>
    private StepError OfFlow(StepFormula formula)
    {
        var missed = formula.ErrorOfRate(weights => step.Equations.Domain.Speed(Sum(FieldName.Flow, formula, weights)));
        return StepError.Of(
            "the flow",
            missed - step.Uncertainty,
            flowScale ??= Math.Min(FlowScale(), ForcedDisplacement())
        );
    }

    /// <summary>
    /// The displacement that would change the flow by its own size. It is the layer's thickness, unless the flow is
    /// the faint start of an instability.
    /// </summary>
    private double FlowScale()
    {
        var (equations, thickness) = (step.Equations, step.Equations.Layer.Thickness);
        var table = equations.Tabulate(step.State);
        var growthRate = equations.Momentum.GrowthRate(table, step.Speed);
        if (growthRate == 0)
            return thickness;

        // A flow that is slower than diffusion may be the mesh's error, beside which only what changes can grow.
        var isWeak = step.Speed * thickness < SteadyStep.WeakFlow * table.Diffusivity;
        var speed = isWeak
            ? Math.Min(step.Speed, equations.Domain.Speed(step.State.Flow - step.Levels[^1].Flow))
            : step.Speed;
        var least = Math.Max(step.Resolution, FieldMeasures.RoundOffRange * thickness);
        return Math.Min(thickness, Math.Max(speed / growthRate, least));
    }

    /// <summary>
    /// A flow that follows a forcing in time changes however little it moves. So its error counts against the distance
    /// that it covers in the whole run. An elastic body has its stress to go by.
    /// </summary>
    private double ForcedDisplacement()
    {
        var equations = step.Equations;
        var isForced = equations.Laws.Readings.OfTime || equations.Momentum.Forcing().Any();
        if (!isForced || parts.Any(part => part.HasErrorFloor))
            return double.PositiveInfinity;

        var fastest = step.Levels.Append(step.State).MaxBy(level => equations.Momentum.Size(level.Flow))!;
        var duration = step.Horizon + Math.Abs(step.Time) + (step.Time - step.Levels[^1].Time);
        return Math.Max(
            equations.Domain.Speed(fastest.Flow) * duration,
            FieldMeasures.RoundOffRange * equations.Layer.Thickness
        );
    }
}
