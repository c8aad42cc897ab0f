namespace Geodynamics;

/// <summary>Chooses the length of a time step from the history alone, so that a resumed run chooses the same.</summary>
internal sealed class StepControl(
    CoupledEquations equations,
    IReadOnlyList<StepPart> parts,
    History history,
    TimeStepping options
)
{
    // Backward differences of second order are only accurate while the step changes slowly.
    private const double LargestGrowth = 1.3;
    private const double LargestShrinkage = 0.5;

    // The share of an advected field by which it may leave the straight line through its last two levels.
    private const double FieldCurvature = 5e-3;

    // The flow lags the advected fields within a step, so it may change by no more than this share in one.
    private const double FlowChange = 0.05;

    // Compositions that hop between cells change the flow however short the step is, so that cannot shorten it below
    // this share of a crossing.
    private const double ShortestWithCompositions = 0.05;

    // The first step is of first order, and has no history to go by. These are shares of a crossing and of the
    // diffusion time.
    private const double FirstCrossing = 0.1;
    private const double FirstDiffusion = 1e-4;

    // A run that has settled would otherwise lengthen its steps until the time overflows.
    private const double LongestDiffusion = 1e6;

    // The history cannot foresee a boundary that will change, so such a run takes no step longer than this share of it.
    private const double ShareOfDrivenRun = 0.01;

    // A step that was shorter than this share of the history was cut by an end time, and says nothing about the next.
    private const double Sliver = 2e-4;

    // The rounding by which a sum of steps may miss the end time, as a share of one step.
    private const double Rounding = 1e-9;

    // The errors of the solves, in units of their tolerance, must not be taken for curvature.
    private const double SolveNoise = 10;

    // A part that starts to act must be followed closely by a step of first order.
    private const double FirstRelaxation = 0.01;

    private readonly Snapshot[] levels = history.Spaced(Sliver * history.Span / history.Levels.Length);
    private readonly Snapshot present = history.Present;
    private readonly MomentumEquation momentum = equations.Momentum;

    private double DiffusionTime => equations.Tabulate(present).DiffusionTime;

    private double LastStep => present.Time - levels[1].Time;

    private double InitialSize => history.InitialRange.Max(Math.Abs);

    /// <summary>The time of the next state.</summary>
    public double NextTime()
    {
        var step = options.FixedStep ?? Math.Min(AdaptedStep(), LongestStep());
        var left = options.EndTime - present.Time;
        if (double.IsInfinity(Math.Min(step, left)))
            throw new InvalidOperationException(
                "Nothing moves or diffuses, so nothing limits the step. Set an EndTime or a MaximumStep."
            );
        if (left <= step * (1 + Rounding))
            return options.EndTime;

        // Two even steps at the end avoid a tiny last one.
        return present.Time + (left < 2 * step * (1 - Rounding) ? left / 2 : step);
    }

    /// <summary>
    /// What a step may be multiplied by, if a measure that grows with its square should reach a limit.
    /// </summary>
    private static double FactorForCurvature(double curvature, double limit) =>
        curvature > 0 ? Math.Sqrt(limit / curvature) : double.PositiveInfinity;

    private double LongestStep() =>
        equations.All.Any(equation => equation.ChangesInTime)
            ? Math.Min(options.MaximumStep, ShareOfDrivenRun * options.EndTime)
            : options.MaximumStep;

    private double AdaptedStep()
    {
        var crossing = options.Courant / CrossingRate();
        if (levels.Length == 1)
            return FirstStep(crossing);
        var factor = equations
            .Advected.Select(FactorForField)
            .Append(FactorForFlow(crossing))
            .Concat(parts.Select(part => part.LongestStep(equations, equations.Tabulate(present), LastStep) / LastStep))
            .Min();
        var longest = Math.Min(crossing, LongestDiffusion * DiffusionTime);
        return Math.Min(longest, Math.Clamp(factor, LargestShrinkage, LargestGrowth) * LastStep);
    }

    /// <summary>
    /// A faint flow crosses no cell for a long time, but may still grow fast. The estimate of that rate is about twice
    /// too high.
    /// </summary>
    private double FirstStep(double crossing)
    {
        var table = equations.Tabulate(present);
        var growing = 2 * FlowChange / momentum.GrowthRate(table);
        var relaxing = FirstRelaxation / parts.Select(part => part.RelaxationRate(equations, table)).Append(0).Max();
        return Math.Min(
            Math.Min(growing, relaxing),
            Math.Min(FirstCrossing * crossing, FirstDiffusion * DiffusionTime)
        );
    }

    private double FactorForFlow(double crossing)
    {
        var size = momentum.Size(present.Flow);

        // This stream function moves material by a millionth of the layer in a step.
        var negligible = 1e-6 * equations.Layer.Thickness * equations.Layer.Thickness / LastStep;
        var factor = FlowChange * Math.Max(size, negligible) / momentum.Size(present.Flow - levels[1].Flow);
        if (present.Compositions.Compositions.Count > 0)
            return Math.Max(factor, Math.Min(1, ShortestWithCompositions * crossing / LastStep));
        return size < negligible ? Math.Min(factor, FactorForFaintFlow(size)) : factor;
    }

    /// <summary>
    /// A flow that moves nothing may still be an instability that grows. Its bend limits an exponential as its change
    /// would, but lets a flow that reverses pass through zero.
    /// </summary>
    private double FactorForFaintFlow(double size)
    {
        if (
            size == 0
            || present.Temperature.LargestMagnitude < FieldMeasures.RoundOffRange * InitialSize
            || Bend(momentum) is not { } bend
        )
            return double.PositiveInfinity;

        // Noise does not shrink with the step, so it must not shorten it, and no step need be much shorter than growth
        // asks.
        var noise = momentum.RelativeNoise(equations.Tabulate(present.With(FieldName.Flow, bend)));
        var limit = (FlowChange * FlowChange + SolveNoise * options.Tolerance) * size;
        var factor = FactorForCurvature((1 - noise) * momentum.Size(bend), limit);
        return factor >= 1
            ? factor
            : Math.Max(factor, Math.Min(1, FlowChange / (momentum.GrowthRate(equations.Tabulate(present)) * LastStep)));
    }

    private double FactorForField(Equation equation)
    {
        if (Bend(equation) is not { } bend)
            return double.PositiveInfinity;

        // A field that has become uniform, or has died away, has nothing left to follow.
        var field = present[equation.Unknown];
        var size = Math.Max(equation.Size(field), equation.Unknown == FieldName.Temperature ? InitialSize : 0);
        return FactorForCurvature(
            equation.Size(bend),
            FieldCurvature * Math.Max(equation.Scale(field), FieldMeasures.RoundOffRange * size)
        );
    }

    /// <summary>An unknown less the straight line through the two levels before; null if there are too few.</summary>
    private Field? Bend(Equation equation) =>
        levels.Length < 3
            ? null
            : present[equation.Unknown] - Extrapolation.Linear(levels[1..], equation.Unknown, present.Time);

    /// <summary>
    /// The fastest change of a barycentric coordinate along the flow, which sees a thin cell as thin only across.
    /// </summary>
    private double CrossingRate()
    {
        var velocity = present.Velocity;
        var mesh = velocity.Mesh;
        var rates = new double[mesh.Cells.Count];
        mesh.ForEachPoint(Quadrature.OnTriangle(2).Points, point =>
        {
            var (u, v) = velocity.Value(point);
            var (xx, xy, yx, yy) = mesh.Jacobian(new Location(point.Cell, point.Reference));
            var alongXi = yy * u - xy * v;
            var alongEta = xx * v - yx * u;
            var fastest = Math.Max(Math.Abs(alongXi + alongEta), Math.Max(Math.Abs(alongXi), Math.Abs(alongEta)));
            rates[point.Cell] = Math.Max(rates[point.Cell], fastest / (xx * yy - xy * yx));
        });
        return rates.Max();
    }
}
