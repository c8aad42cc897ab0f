using System.Diagnostics.CodeAnalysis;

namespace Geodynamics;

/// <summary>
/// The tracers' share of a run. Their rates act for half of each step before they move and for half after, which is of
/// second order (Strang, 1968).
/// </summary>
/// <param name="own">The tracers with which the model starts.</param>
internal sealed class TracerPart(Tracers own) : StepPart
{
    public static Tracers In(PartStates states) => states.Get<TracerHistory>()!.Tracers;

    public override PartState Begin(Mesh mesh, double time, PartStates? earlier)
    {
        var placed = own.On(mesh);
        return new TracerHistory((earlier?.Get<TracerHistory>()?.Tracers.CarryOver(placed) ?? placed).Balanced());
    }

    public override PartState Read(Archive archive, Mesh mesh) => TracerHistory.Read(archive, mesh, own);

    public override History AfterFirstFlow(CoupledEquations equations, History start) =>
        start with
        {
            Parts = Record(start.Parts, equations.Tabulate(start.Present)),
        };

    public override void BeforeSolves(Step step)
    {
        var before = SurroundingsAtStart(step);
        var after = before with { Time = step.Time, Temperature = step.State.Temperature };
        var tracers = In(step.Parts).AfterRates(before, step.Duration / 2);
        tracers = Advect(tracers, step).AfterRates(after, step.Duration / 2).AfterRules(after);
        step.Parts = step.Parts.With(new TracerHistory(tracers));
    }

    public override void AfterFlow(Step step) => step.Parts = Record(step.Parts, step.Equations.Tabulate(step.State));

    /// <summary>Adds a point of a solved state to each path.</summary>
    private static PartStates Record(PartStates states, MaterialTable table) =>
        states.With(
            new TracerHistory(In(states).Recorded(table.Snapshot.Time, table.Temperature, () => table.Pressure))
        );

    /// <summary>On a moving mesh, tracers move relative to it, where it is halfway through the step.</summary>
    private static Tracers Advect(Tracers tracers, Step step)
    {
        var domain = step.Halfway?.Domain ?? step.Equations.Domain;
        var space = step.Halfway is null ? step.State.Flow.Space : step.State.Flow.Space.On(domain.Mesh);
        var start = domain.Velocity(step.Levels[0].Flow.In(space), step.Levels[0].Time);
        var end = domain.Velocity(step.State.Flow.In(space), step.Time);
        var advection = new AdvectionStep(start, end, step.Duration, step.Options.TracerMethod) { Time = step.Time };
        if (step.Halfway is not { } halfway)
            return tracers.Advect(advection);

        advection = advection with
        {
            Counterflow = halfway.Counterflow(),
            SurfaceFacets = halfway.MaterialFacets,
            Deposition = tracers.Population is null ? null : halfway.Deposition,
        };
        return tracers.MovedWith(domain.Mesh).Advect(advection).MovedWith(step.Equations.Layer.Mesh);
    }

    private static Surroundings SurroundingsAtStart(Step step)
    {
        var equations = step.EquationsAtStart;
        var table = equations.Tabulate(step.Start.Present);
        var flow = equations.Momentum.FlowIn(table);
        var mesh = equations.Layer.Mesh;
        var degree = equations.Momentum.QuadratureDegree;
        return new Surroundings(step.Start.Present.Time, step.Duration, table.Temperature)
        {
            Pressure = Deferred(() => table.Pressure),
            VelocityGradient = Deferred(() => LinearPieces.Of(mesh, degree, table.Velocity.Gradient)),
            Stress = Deferred(() =>
                LinearPieces.Of(InFlow(), degree, point => table.IsUnstressed ? default : flow.DeviatoricStress(point))
            ),
            PlasticStrainRate = Deferred(() =>
                LinearPieces.Of(InFlow(), degree, table.PlasticStrainRate(flow.Velocity))
            ),
        };

        Mesh InFlow() =>
            equations.Domain.Partial is null
                ? mesh
                : throw new NotSupportedException(
                    "Tracers cannot read the stress or the plastic strain rate of a model with a FlowRegion."
                );
    }

    /// <summary>A law may ask from any thread. The one that works must not help with others' loops, which would ask again.</summary>
    private static Lazy<T> Deferred<
        [DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicParameterlessConstructor)] T
    >(Func<T> make) =>
        new(() =>
        {
            using var alone = Parallelism.Limit(1);
            return make();
        });
}
