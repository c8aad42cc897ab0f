namespace StreamFunction;

/// <summary>
/// A force, or the vector of a drag, that can be read in batches too. It passes as the function <see cref="At"/>.
/// </summary>
internal abstract class BodyForce
{
    /// <summary>The one behind a function, or else one that calls a checked form of that function lane by lane.</summary>
    public static BodyForce? Of(Func<MeshPoint, Vector2D>? function, Func<MeshPoint, Vector2D>? checkedFunction) =>
        function is null ? null : function.Target as BodyForce ?? new LaneByLane(checkedFunction!);

    public abstract Vector2D At(MeshPoint point);

    public abstract LaneVector InLanes(BatchPoint point);

    private sealed class LaneByLane(Func<MeshPoint, Vector2D> function) : BodyForce
    {
        public override Vector2D At(MeshPoint point) => function(point);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override LaneVector InLanes(BatchPoint point)
        {
            ref readonly var force = ref point.Tabulated<Vector2D, LaneVector>(function);
            return new LaneVector(force.X, force.Y);
        }
    }
}
