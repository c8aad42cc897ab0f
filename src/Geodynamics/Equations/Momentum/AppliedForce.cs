namespace Geodynamics;

/// <summary>The model's own body force, with any buoyancy: ∫ (f + Δρ g)·v.</summary>
internal sealed class AppliedForce(PointValues force, Buoyancy? buoyancy) : BodyForce
{
    // The step of the difference that gives the force's slope, as a share of the speed.
    private const double Nudge = 1e-6;

    private readonly Func<MeshPoint, Vector2D> own = force.Vector;

    /// <summary>All that drives a flow in its cells, or null if nothing does.</summary>
    public static BodyForce? Of(MaterialTable table, Mesh mesh, int quadratureDegree)
    {
        var buoyancy = Buoyancy.Of(table, mesh, quadratureDegree);
        return table.ForceColumn(quadratureDegree, mesh) is { } force ? new AppliedForce(force, buoyancy) : buoyancy;
    }

    /// <summary>
    /// The part of a force that resists the velocity, as two drags along its principal axes, or none. A matrix without
    /// them would let the iteration diverge where they outweigh the viscosity, as in Darcy's flow.
    /// </summary>
    /// <param name="table">The state, whose force has been evaluated.</param>
    /// <param name="mesh">That of the flow.</param>
    /// <param name="quadratureDegree">That of its form.</param>
    /// <param name="speed">A typical speed, or 0 at rest.</param>
    public static Func<MeshPoint, Vector2D>[] DragsIn(
        MaterialTable table,
        Mesh mesh,
        int quadratureDegree,
        double speed
    )
    {
        if (!table.HasReadFlow || table.ForceColumn(quadratureDegree, mesh) is not { } present)
            return [];

        var step = Nudge * (speed > 0 ? speed : 1);
        var (byX, byY) = (After(Input.VelocityX), After(Input.VelocityY));
        var isIndifferent = byX.Values.SequenceEqual(present.Values) && byY.Values.SequenceEqual(present.Values);
        return isIndifferent ? [] : [point => Drag(point, isStronger: true), point => Drag(point, isStronger: false)];

        PointValues After(Input input) => table.Nudged(input, field: null, step).ForceColumn(quadratureDegree, mesh)!;

        Vector2D Drag(MeshPoint point, bool isStronger)
        {
            var (first, second) = (
                present.Vector(point) - byX.Vector(point),
                present.Vector(point) - byY.Vector(point)
            );
            var resistance = new Tensor2D(first.X, second.X, first.Y, second.Y).SymmetricPart();
            var (x, y) = TensorComposition.AxisOf(resistance);
            var axis = isStronger ? new Vector2D(x, y) : new Vector2D(-y, x);
            return Math.Sqrt(Math.Max(0, axis.Dot(resistance * axis)) / step) * axis;
        }
    }

    public override Vector2D At(MeshPoint point) => own(point) + (buoyancy?.At(point) ?? default);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override LaneVector InLanes(BatchPoint point) =>
        point.Tabulated<Vector2D, LaneVector>(own) + (buoyancy?.InLanes(point) ?? default);
}
