namespace Geodynamics;

/// <summary>
/// Elasticity's share of a run. Before the solves, the stresses that the tracers have brought become the past of a
/// backward difference. After them, the tracers take the new stress. They also store it in a checkpoint.
/// </summary>
/// <param name="isEdited">Whether the model moves its tracers after they have taken the stress of a step.</param>
internal sealed class ElasticPart(bool isEdited) : StepPart
{
    // After a step that was so much shorter than this one, the stress before it is of no use.
    private const double LargestStepRatio = 3;

    // A step that the end time has cut to less than this share is too short for an elastic difference of its own.
    private const double ShortestElasticShare = 0.01;

    // The entries of a tensor that its three components hold.
    private static readonly int[] Entries = [0, 1, 3];

    /// <summary>The tracers carry two earlier stresses.</summary>
    public override int HighestOrder => 2;

    /// <summary>Each step strains the body by what brings the stress of the tracers back into balance.</summary>
    public override bool HasErrorFloor => true;

    public override PartState Read(Archive archive, Mesh mesh) => StressHistory.Read(archive);

    /// <summary>A flow that walls drive may solve another material's equations too, but with another stress.</summary>
    public override bool Fits(CoupledEquations equations, History stored)
    {
        var (tracers, table) = (TracerPart.In(stored.Parts), equations.Tabulate(stored.Present));
        var largest = Maxwell.Present.Components.Max(component =>
            Vectors.LargestMagnitude([.. tracers.Values(component)])
        );
        return table.IsUnstressed
            || isEdited
            || Lost(tracers, equations, table)
                .All(lost => Vectors.LargestMagnitude(lost) <= stored.Tolerance * largest);
    }

    /// <summary>
    /// A stress is continuous in time, but the flow of another model would take the last step again, and end on another
    /// one. So the past is changed by what makes up for that, and the flow is solved once more.
    /// </summary>
    public override History AfterFirstFlow(CoupledEquations equations, History start)
    {
        var table = equations.Tabulate(start.Present);
        if (table.Memory is not Maxwell body)
            return start;

        var tracers = TracerPart.In(start.Parts);
        var flow = equations.Momentum.FlowIn(table);
        var kept = LinearPieces.Of(tracers.Mesh, equations.Momentum.QuadratureDegree, point =>
            flow.Viscosity(point) / body.Spring(point)
        );
        var shares = tracers.Sample(at => kept[at with { Reference = ReferenceTriangle.Centroid }]);
        var past = Maxwell.Past.Components.Zip(Lost(tracers, equations, table), MakeUp);
        var parts = start.Parts.With(new TracerHistory(tracers.With(past)));
        var present = start.Present.With(parts.Compositions());
        return RunStart.WithFlow(equations, start with { Levels = [present], Parts = parts });

        (Composition, double[]) MakeUp(Composition component, double[] lost) =>
            (
                component,
                [
                    .. tracers
                        .Values(component)
                        .Select((value, tracer) => shares[tracer] > 0 ? value + lost[tracer] / shares[tracer] : value),
                ]
            );
    }

    public override void BeforeSolves(Step step)
    {
        var tracers = TracerPart.In(step.Parts);
        var (length, shareOfOlder, older) = Formula(step, tracers.Scalars[Maxwell.StepName]);
        var changes = new List<(Composition, double[])>();
        for (var component = 0; component < older.Components.Count; component++)
        {
            double[] last = [.. tracers.Values(Maxwell.Present.Components[component])];
            var past = last.Zip(tracers.Values(older.Components[component]), (newer, other) =>
                newer + shareOfOlder * (other - newer)
            );
            changes.Add((Maxwell.Earlier.Components[component], last));
            changes.Add((Maxwell.Past.Components[component], [.. past]));
        }

        step.Parts = step.Parts.With(new TracerHistory(tracers.With(changes).With(Maxwell.StepName, length)));
    }

    public override void AfterFlow(Step step)
    {
        var tracers = TracerPart.In(step.Parts);
        var table = step.Equations.Tabulate(step.State);
        var fit = Fit(step.Equations, table);
        var stress = Sample(tracers, fit);
        var history = step.Parts.Get<StressHistory>();
        var level = StressLevel.Of(step.Equations.Momentum.FlowIn(table), table, fit);
        var largest = Math.Max(level.Size, history?.Largest ?? StressLevel.OfWeight(table));
        step.Parts = step
            .Parts.With(new TracerHistory(tracers.With(Maxwell.Present.Components.Zip(stress))))
            .With(new StressHistory([level, .. history?.At(step.Formula.Times) ?? []], largest));
    }

    public override StepError Error(Step step, StepFormula formula)
    {
        var history = step.Parts.Get<StressHistory>()!;
        if (formula.Order > 0)
            return history.Error(formula, TracerPart.In(step.Parts).Scalars[Maxwell.StepName]);

        // The first step of a run without an end has nothing beside which it could be short.
        var hasLength = double.IsFinite(step.Options.EndTime) || step.Start.Steps > 0;
        return hasLength ? history.ErrorOfStart(step.Duration, step.Horizon) : StepError.None;
    }

    /// <summary>Each component of the stress that the tracers carry, less that of a state.</summary>
    private static IEnumerable<double[]> Lost(Tracers tracers, CoupledEquations equations, MaterialTable table) =>
        Maxwell.Present.Components.Zip(Sample(tracers, Fit(equations, table)), (component, found) =>
            Vectors.Difference([.. tracers.Values(component)], found)
        );

    /// <summary>The stress that a state leaves to the tracers.</summary>
    private static LinearPieces Fit(CoupledEquations equations, MaterialTable table) =>
        LinearPieces.Of(
            table.Layer.Mesh,
            equations.Momentum.QuadratureDegree,
            equations.Momentum.FlowIn(table).StressToRemember()
        );

    /// <summary>Each component of a stress at each tracer.</summary>
    private static double[][] Sample(Tracers tracers, LinearPieces stress) =>
        Array.ConvertAll(Entries, entry => tracers.Sample(at => stress[at, entry]));

    /// <summary>
    /// The rate of the stress is (stress − past) / length, where the past is the last stress mixed with an older one.
    /// </summary>
    private static (double Length, double ShareOfOlder, TensorComposition Older) Formula(Step step, double lastLength)
    {
        // The stress on the tracers is a little out of balance. To mend that within a far shorter step would take a
        // huge velocity, which the next step would carry on. So the last difference serves again, unless a load has changed.
        var isStressed = double.IsFinite(lastLength);
        var goesOn = step.Levels.Length > 1 && step.Start.LastSeen is null;
        var uncut = Math.Min(lastLength, step.Options.FixedStep ?? step.Options.MaximumStep);
        if (
            isStressed
            && goesOn
            && step.Target.Limit == StepLimit.EndTime
            && step.Duration < ShortestElasticShare * uncut
        )
            return (lastLength, 1 - step.Duration / lastLength, Maxwell.Past);

        var levels = step.Start.Levels;
        var hasEarlier =
            isStressed
            && step.Levels.Length > 1
            && step.Duration <= LargestStepRatio * (levels[0].Time - levels[1].Time);
        var formula = new StepFormula(step.Time, levels, hasEarlier ? 2 : 1);
        return (1 / formula.Storage, hasEarlier ? formula.OnPast[1] / formula.Storage : 0, Maxwell.Earlier);
    }
}
