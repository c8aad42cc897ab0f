using System.Diagnostics.CodeAnalysis;

namespace Geodynamics;

/// <summary>Makes what the rates and the rules of tracers read.</summary>
internal static class TracerSurroundings
{
    /// <summary>Those in one of the states of a step.</summary>
    public static Surroundings Of(Step step, CoupledEquations equations, Snapshot state)
    {
        var table = equations.Tabulate(state);
        var flow = equations.Momentum.FlowIn(table);
        var mesh = equations.Layer.Mesh;
        var degree = equations.Momentum.QuadratureDegree;
        return new Surroundings(state.Time, step.Duration, equations.Laws.Readings)
        {
            Layer = equations.Layer,
            Fields = new(() => state),
            Velocity = Deferred(() => table.Velocity),
            Bounds = equations.Heat.IsBounded ? step.Bounds : Interval.All,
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
            equations.Domain.IsWhole
                ? mesh
                : throw new NotSupportedException(
                    "Tracers cannot read the stress or the plastic strain rate of a model with a FlowRegion, "
                        + "or with a PrescribedVelocity alone."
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
