namespace Geodynamics;

/// <summary>
/// What happens to a model's tracers in one step. Their rates act for half of it before they move and for half after,
/// which is of second order (Strang, 1968). They also take the stress along.
/// </summary>
internal sealed class TracerUpdate(CoupledEquations equations, History history, double time, TimeStepping options)
{
    // After a step that was so much shorter than this one, the stress before it is of no use.
    private const double LargestStepRatio = 3;

    // A step that the end time has cut to less than this share is too short for an elastic difference of its own.
    private const double ShortestElasticShare = 0.01;

    private readonly MaterialTable table = equations.Tabulate(history.Present);
    private readonly double duration = time - history.Present.Time;

    private StokesSolution Flow => field ??= equations.Momentum.FlowIn(table);

    /// <summary>The tracers at the end of the step.</summary>
    /// <param name="move">Moves them, and ends on the mesh of that time.</param>
    /// <param name="temperature">A prediction for that time.</param>
    public Tracers Apply(Func<Tracers, Tracers> move, Field temperature)
    {
        var before = Surroundings();
        var after = before with { Time = time, Temperature = temperature };
        var tracers = history.Tracers!.AfterRates(before, duration / 2);
        tracers = move(tracers).AfterRates(after, duration / 2).AfterRules(after);
        return table.Laws.ShearModulus is null ? tracers : Remember(tracers);
    }

    /// <summary>
    /// Tracers that have noted a solved state: its stress if it is elastic, and a point of each path.
    /// </summary>
    public static Tracers? Record(CoupledEquations equations, Snapshot solved, Tracers? tracers)
    {
        if (tracers is null)
            return null;
        var table = equations.Tabulate(solved);
        if (table.IsElastic)
        {
            var stress = LinearPieces.Of(
                tracers.Mesh,
                equations.Momentum.QuadratureDegree,
                equations.Momentum.FlowIn(table).StressToRemember()
            );
            tracers = tracers.With(
                Maxwell.Present.Components.Zip([0, 1, 3], (component, entry) =>
                    (component, tracers.Sample(at => stress[at, entry]))
                )
            );
        }

        return tracers.Recorded(solved.Time, solved.Temperature, () => table.Pressure);
    }

    /// <summary>
    /// A law may ask from any thread. The one that works must not help with others' loops, which would ask again.
    /// </summary>
    private static T Alone<T>(Func<T> make)
    {
        using var alone = Parallelism.Limit(1);
        return make();
    }

    private Surroundings Surroundings()
    {
        var mesh = equations.Layer.Mesh;
        var degree = equations.Momentum.QuadratureDegree;
        var flow = Flow;
        return new Surroundings(history.Present.Time, duration, table.Temperature)
        {
            Pressure = new Lazy<Field>(() => Alone(() => table.Pressure)),
            VelocityGradient = Deferred(() => LinearPieces.Of(mesh, degree, table.Velocity.Gradient)),
            Stress = Deferred(() =>
                LinearPieces.Of(InFlow(), degree, point => table.IgnoresYield ? default : flow.DeviatoricStress(point))
            ),
            PlasticStrainRate = Deferred(() =>
                LinearPieces.Of(InFlow(), degree, table.PlasticStrainRate(flow.Velocity))
            ),
        };

        static Lazy<LinearPieces> Deferred(Func<LinearPieces> make) => new(() => Alone(make));

        Mesh InFlow() =>
            equations.Domain.Partial is null
                ? mesh
                : throw new NotSupportedException(
                    "Tracers cannot read the stress or the plastic strain rate of a model with a FlowRegion."
                );
    }

    /// <summary>Turns the stresses that the tracers have brought into the past of a difference formula.</summary>
    private Tracers Remember(Tracers tracers)
    {
        var (step, shareOfOlder, older) = ElasticFormula();
        var changes = new List<(Composition, double[])>();
        for (var component = 0; component < older.Components.Count; component++)
        {
            double[] last = [.. tracers.Values(Maxwell.Present.Components[component])];
            var past = last.Zip(tracers.Values(older.Components[component]), (newer, other) =>
                newer + shareOfOlder * (other - newer)
            );
            changes.Add((Maxwell.Earlier.Components[component], last));
            changes.Add((Maxwell.Memory.Components[component], [.. past]));
        }

        return tracers.With(changes).WithElasticStep(step);
    }

    /// <summary>
    /// The rate of the stress is (stress − past) / step, where the past is the last stress mixed with an older one.
    /// </summary>
    private (double Step, double ShareOfOlder, TensorComposition Older) ElasticFormula()
    {
        // The stress on the tracers is a little out of balance. To mend that within a far shorter step would take a
        // huge velocity, which the next step would carry on. So the last difference serves again.
        var lastStep = history.Present.Compositions.ElasticStep;
        var uncut = Math.Min(lastStep, options.FixedStep ?? options.MaximumStep);
        if (table.IsElastic && time == options.EndTime && duration < ShortestElasticShare * uncut)
            return (lastStep, 1 - duration / lastStep, Maxwell.Memory);

        var hasEarlier =
            table.IsElastic
            && history.Levels.Length > 1
            && duration <= LargestStepRatio * (history.Present.Time - history.Levels[1].Time);
        var (storage, weights) = TimeDerivative.Weights(time, history.Levels[..(hasEarlier ? 2 : 1)]);
        return (1 / storage, hasEarlier ? weights[1] / storage : 0, Maxwell.Earlier);
    }
}
